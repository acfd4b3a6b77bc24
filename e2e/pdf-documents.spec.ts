// PDFs that are locked, that carry files, and that are e-invoices, made in the designer.

import { readFileSync } from "node:fs";
import { audit } from "./support/audit.js";
import { expect, test } from "./support/fixtures.js";
import { choose, press } from "./support/office.js";
import { picture } from "./support/picture.js";
import { run } from "./support/pdf.js";
import { line } from "./support/sharing.js";

test.use({ viewport: { width: 1280, height: 800 } });

const COLUMNS = { Number: "number", Item: "string", Net: "number", Pin: "string" };
const ROWS = { name: "inv.csv", text: "Number,Item,Net,Pin\n1,Tent,100,ash\n2,Map,10,oak\n" };
const INVOICES = {
  format: 1,
  tables: [
    {
      name: "inv",
      source: { file: { path: "inv.csv" } },
      fields: Object.entries(COLUMNS).map(([name, type]) => ({ name, type })),
    },
  ],
  formulas: [{ name: "Gross", formula: { text: "Sum({inv.Net}, {inv.Number}) * 1.19" } }],
  groups: [{ field: "{inv.Number}", footer: line("{@Gross}") }],
  details: line("{inv.Item}", "{inv.Net}"),
};
const FILES = [{ name: "Invoices.beryl", text: JSON.stringify(INVOICES) }, ROWS];

function unzipped(zip: string): string {
  const folder = test.info().outputPath(`unzipped-${Date.now()}`);
  run("python3", "-m", "zipfile", "-e", zip, folder);
  return folder;
}

function opened(file: string, password: string): string {
  return run("pdftotext", "-upw", password, file, "-");
}

test("each file has its own password offline, and a fixed one is never saved", async ({
  app,
  page,
  server,
}) => {
  await page.evaluate(() => navigator.serviceWorker.ready);
  await app.drop(...FILES);
  await app.saved();
  await server.stop();
  await page.reload();

  await app.button("Export").click();
  const dialog = app.dialog("Export");
  await choose(dialog, "Password", "A fixed password");
  await press(dialog, "Export");
  await expect(dialog).toContainText("The password is blank.");
  await dialog.getByLabel("Fixed password", { exact: true }).pressSequentially("hunter2");
  await dialog.getByLabel("Copying").check();
  await audit(page, "a locked export");
  await picture(page, "fixed");
  const whole = await app.download(() => press(dialog, "Export"));
  expect(opened(whole.path, "hunter2")).toContain("Tent");
  expect(() => opened(whole.path, "")).toThrow();
  expect(run("pdfinfo", "-upw", "hunter2", whole.path)).toMatch(/print:yes copy:no.*AES-256/);
  const saved = await app.download(() => app.menu("File", "Download Definition (.beryl)"));
  expect(readFileSync(saved.path, "utf8")).not.toContain("hunter2");

  await app.button("Export").click();
  await choose(dialog, "Password", "A password from a formula");
  await choose(dialog, "Insert", "Pin");
  await press(dialog, "Export");
  await expect(page.getByText("The password differs between this file's records.")).toBeVisible();

  await app.saved();
  await page.reload();
  await app.menu("File", "Export PDF");
  await expect(dialog.getByLabel("Password formula")).toHaveValue("{inv.Pin}");
  await dialog.getByLabel("A file for each Number, in a zip").check();
  await expect(dialog.getByRole("status")).toContainText("Invoices - 2.pdf");
  await picture(page, "formula");
  const folder = unzipped((await app.download(() => press(dialog, "Export"))).path);
  expect(opened(`${folder}/Invoices - 2.pdf`, "oak")).toContain("Map");
  expect(() => opened(`${folder}/Invoices - 2.pdf`, "ash")).toThrow();
});

test("the expert makes e-invoices, which carry the report's attachments", async ({ app, page }) => {
  await app.drop(...FILES);
  await app.menu("File", "E-Invoice Expert…");
  const expert = app.dialog("E-Invoice Expert");
  const give = async (
    tab: string,
    fields: Record<string, string>,
    fixed: Record<string, string>,
  ) => {
    await expert.getByRole("tab", { name: tab }).click();
    for (const [term, field] of Object.entries(fields)) await choose(expert, term, field);
    for (const [term, text] of Object.entries(fixed)) {
      await choose(expert, term, "A fixed value");
      const row = expert.getByRole("row").filter({ has: page.getByLabel(term, { exact: true }) });
      await row.getByLabel("Fixed value").pressSequentially(text);
    }
  };
  await give(
    "Invoice",
    { "Invoice number": "Number" },
    { "Invoice date": "2026-03-31", Currency: "EUR" },
  );
  await expect(expert.getByRole("status")).toContainText("Still needed: Seller's name");
  await give(
    "Seller",
    {},
    { "Seller's name": "Larkspur", "Seller's country": "DE", "Seller's VAT number": "DE123456789" },
  );
  await give("Buyer", {}, { "Buyer's name": "Åse", "Buyer's country": "DE" });
  await give(
    "Lines",
    { "Item name": "Item", "Price without VAT": "Net", "Line amount without VAT": "Net" },
    { Quantity: "1", "VAT rate": "7" },
  );
  await audit(page, "the E-Invoice Expert");
  await picture(page, "expert");
  await give("Payment", {}, { "Payment terms": "At once" });
  await give("Totals", { "Total with VAT": "@Gross" }, {});
  await expect(expert.getByRole("status")).toHaveText("All the required terms are given.");
  await press(expert, "OK");

  await app.menu("File", "PDF Attachments…");
  const attachments = app.dialog("PDF Attachments");
  await app.choose("LICENSE-MIT", () => press(attachments, "Add a file…"));
  await expect(attachments.getByLabel("Name")).toHaveValue("LICENSE-MIT");
  await choose(attachments, "Add the records as", "Separated values (CSV)");
  await audit(page, "the attachments");
  await picture(page, "attachments");
  await press(attachments, "OK");

  const dialog = app.dialog("Export");
  const exportEach = async () => {
    await app.button("Export").click();
    await dialog.getByLabel("A file for each Number, in a zip").check();
    await press(dialog, "Export");
  };
  await exportEach();
  await expect(page.getByText("is 119.00 on the page, but 107.00")).toBeVisible();
  await app.menu("File", "E-Invoice Expert…");
  await give("Lines", { "VAT rate": "—" }, { "VAT rate": "19" });
  await press(expert, "OK");

  await app.menu("File", "E-Invoice Expert…");
  await press(expert, "Clear all");
  await press(expert, "OK");
  await page.keyboard.press("Control+z");

  await app.saved();
  await page.reload();
  const file = `${unzipped((await app.download(exportEach)).path)}/Invoices - 2.pdf`;
  const attached = (name: string) => run("qpdf", `--show-attachment=${name}`, file);
  expect(attached("factur-x.xml")).toContain("<ram:GrandTotalAmount>11.90<");
  expect(attached("records.csv")).toMatch(/Net\r\n2,Map,10\r\n$/);
  expect(attached("LICENSE-MIT")).toBe(readFileSync("LICENSE-MIT", "utf8"));
});
