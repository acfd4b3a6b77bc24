// The Export dialog, and printing.

import { pathToFileURL } from "node:url";

import { expect, test } from "./support/fixtures.js";
import { pdfPages, run } from "./support/pdf.js";
import { program } from "./support/server.js";

test("the dialog exports as the command line does, takes a range, and remembers its options", async ({
  app,
  page,
}) => {
  await app.openSample("Customer List");
  const dialog = page.getByRole("dialog", { name: "Export" });
  const choose = async (label: string): Promise<void> => {
    await app.menu("File", "Export…");
    await dialog.getByLabel("Format").selectOption({ label });
  };
  const accept = (): Promise<void> =>
    dialog.getByRole("button", { name: "Export", exact: true }).click();

  await choose("PDF");
  await dialog.getByLabel("Pages").fill("two");
  await accept();
  await expect(dialog.getByRole("alert")).toContainText("“two” is no page");
  await dialog.getByLabel("Pages").fill("99");
  await accept();
  await expect(page.locator(".toast.error")).toContainText("99");
  await choose("PDF");
  await dialog.getByLabel("Pages").fill("2");
  const pages = pdfPages((await app.download(accept)).path);
  await expect(page.locator(".toast.error")).toHaveCount(0);
  expect(pages).toHaveLength(1);
  expect(pages[0]!.join("\n")).toContain("Page 2 of");

  await choose("Separated values (CSV)");
  await dialog.getByLabel("Separator").selectOption({ label: "Semicolon" });
  const csv = await app.download(accept);
  expect(csv.name).toBe("Customer List.csv");
  const rendered = [
    "render",
    "samples/customer-list.beryl",
    "-o",
    "-",
    "--format",
    "csv",
    "--separator",
    "semicolon",
  ];
  expect(csv.text.toString()).toBe(run(program, ...rendered));
  await app.menu("File", "Export…");
  await expect(dialog.getByLabel("Separator").locator(":checked")).toHaveText("Semicolon");

  await dialog.getByLabel("Format").selectOption({ label: "Excel, data only" });
  expect(run("python3", "-m", "zipfile", "-t", (await app.download(accept)).path)).toBe(
    "Done testing\n",
  );
  await choose("PNG picture");
  const png = Buffer.from((await app.download(accept)).text);
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([1700, 2200]);

  await choose("Web page (HTML)");
  await page.goto(pathToFileURL((await app.download(accept)).path).href);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Customer List");
  await expect(page.getByRole("columnheader", { name: "Last Year's Sales" })).toBeVisible();
});

test("Print hands the browser's viewer the PDF", async ({ app, page }) => {
  await app.openSample("Price List");
  const expected = pdfPages(await app.exportPdf());
  await app.menu("File", "Print…");
  const address = await page.locator("#print-frame").getAttribute("src");
  const save = (href: string | null): void =>
    Object.assign(document.createElement("a"), { href, download: "printed.pdf" }).click();
  expect(pdfPages((await app.download(() => page.evaluate(save, address))).path)).toEqual(expected);
});

test("an Excel export has totals as formulas once that is ticked, and the report remembers it", async ({
  app,
  page,
}) => {
  const bounds = { left: 0, top: 0, width: 2000, height: 270 };
  const area = (field: string) => ({
    sections: [{ height: 270, objects: [{ content: { field }, bounds }] }],
  });
  const fields = [{ name: "n", type: "number" }];
  const report = {
    format: 1,
    tables: [{ name: "t", source: { file: { path: "t.csv" } }, fields }],
    details: area("{t.n}"),
    report_footer: area("Sum({t.n})"),
  };
  await app.drop(
    { name: "Sums.beryl", text: JSON.stringify(report) },
    { name: "t.csv", text: "n\n4\n11\n" },
  );
  await app.view("Preview");
  await expect(app.printed()).toContainText("15.00");
  const dialog = app.dialog("Export");
  const live = dialog.getByLabel("Totals as live formulas");
  const sheet = async (): Promise<string> => {
    const accept = () => dialog.getByRole("button", { name: "Export", exact: true }).click();
    const read = "import sys, zipfile; print(zipfile.ZipFile(sys.argv[1]).read(sys.argv[2]))";
    return run(
      "python3",
      "-c",
      read,
      (await app.download(accept)).path,
      "xl/worksheets/sheet1.xml",
    );
  };

  await app.menu("File", "Export…");
  await expect(live).toHaveCount(0);
  await dialog.getByLabel("Format").selectOption({ label: "Excel, data only" });
  expect(await sheet()).not.toContain("<f>");
  await app.menu("File", "Export…");
  await live.check();
  expect(await sheet()).toContain("<f>SUBTOTAL(9,A2:A3)</f><v>15</v>");

  await app.saved();
  await page.reload();
  await app.menu("File", "Export…");
  await dialog.getByLabel("Format").selectOption({ label: "Excel, as laid out" });
  await expect(live).toBeChecked();
  expect(await sheet()).toMatch(/<f>SUBTOTAL\(9,A\d:A\d\)<\/f><v>15<\/v>/);
});
