// The report of Crystal's Quick Start, built from a blank page by mouse and keyboard alone.

import { readFileSync } from "node:fs";
import { expect, test } from "./support/fixtures.js";
import { pdfPages, run } from "./support/pdf.js";

const money = (cents: number) =>
  (cents / 100).toLocaleString("en-US", { style: "currency", currency: "USD" });

/** The body's lines, worked out from the file itself. */
function expectedLines(): string[] {
  const rows = readFileSync("samples/data/customers.csv", "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
  const customers = rows
    .filter((row) => row[8] === "USA")
    .map(([, name, first, last, , city, region, , , , sales]) => ({
      name,
      first,
      last,
      city,
      region,
      cents: Math.round(+sales * 100),
    }))
    .sort((a, b) => a.region.localeCompare(b.region, "en") || a.name.localeCompare(b.name, "en"));
  const total = (some: typeof customers) => money(some.reduce((sum, { cents }) => sum + cents, 0));
  const lines = [...new Set(customers.map(({ region }) => region))].flatMap((region) => {
    const members = customers.filter((customer) => customer.region === region);
    const details = members.map(
      ({ name, city, last, first, cents }) => `${name} ${city} ${last}, ${first} ${money(cents)}`,
    );
    return [region, ...details, `Total ${region} ${total(members)}`];
  });
  return [...lines, `Grand total ${total(customers)}`];
}

test("the Quick Start report is built, previewed and exported", async ({ app, page }) => {
  await test.step("choose the data", async () => {
    await app.button("Blank report").click();
    await app.button("Add data…").click();
    await app.choose("samples/data/customers.csv", () =>
      page.getByRole("button", { name: "Choose a data file" }).click(),
    );
    await expect(app.statusBar).toContainText("270 records");
  });

  await test.step("place fields, whose headings appear by themselves", async () => {
    await app.dragField("Customer Name", await app.at("Details", 0));
    await app.dragField("City", await app.at("Details", 2.6));
    await app.dragField("Country", await app.at("Details", 6));
    await expect(app.object("Customer Name")).toHaveCount(2);
    const name = app.object("Customer Name").last();
    await app.click(await app.on(name));
    await app.drag(await app.on(name, 1), await app.at("Details", 2.5));
    await expect(app.inspector.getByLabel("Width", { exact: true })).toHaveValue("2.5");
  });

  await test.step("combine two fields in a text object, and give it a heading", async () => {
    await app.button("Text Object").click();
    await app.drag(await app.at("Details", 4.25, 0), await app.at("Details", 5.9, 0.19));
    await app.dragField(
      "Contact Last Name",
      await app.on(page.getByRole("textbox", { name: "Text", exact: true })),
    );
    await page.keyboard.type(", ");
    await app.explorer.getByRole("button", { name: "Contact First Name" }).dblclick();
    await page.keyboard.press("Escape");
    await expect(app.object("Contact Last Name, Contact First Name")).toBeVisible();

    await page.keyboard.press("t");
    await app.drag(await app.at("Page Header", 4.25, 0.1), await app.at("Page Header", 5.9, 0.29));
    await page.keyboard.type("Contact Name");
    await page.keyboard.press("Escape");
    await page.keyboard.press("Control+b");
    await app.inspector.getByLabel("Bottom", { exact: true }).selectOption("Single");
  });

  await test.step("add a title from the document's properties", async () => {
    await app.menu("File", "Report Properties");
    await app.set("Title", "Customer List");
    await app.dragField("Report Title", await app.at("Report Header", 2, 0.2));
    await app.set("Size", "20");
    await app.set("Colour", "#0f5e59");
    await app.button("Bold").click();
    await app.button("Text Centred").click();
    await app.dragField("Page N of M", await app.at("Page Footer", 0, 0.2));
  });

  await test.step("select the customers in the USA, then delete the field", async () => {
    await app.click(await app.on(app.object("Country").last()));
    await app.button("Select Expert").click();
    const expert = app.dialog("Select Expert");
    await expect(expert.locator("datalist option[value=USA]")).toHaveText("120 records");
    await expert.getByLabel("Value", { exact: true }).fill("USA");
    await expect(expert).toContainText('{customers.Country} = "USA"');
    await app.button("OK").click();
    await expect(app.statusBar).toContainText("120 of 270 records");
    await app.click(await app.on(app.object("Country").last()));
    await page.keyboard.press("Delete");
    await expect(app.object("Country")).toHaveCount(0);
  });

  await test.step("group, sort and total", async () => {
    await app.dragField("Last Year's Sales", await app.at("Details", 6.2));
    await app.set("Currency symbol", "$");
    await app.button("Group Expert").click();
    await app.dialog("Group Expert").getByRole("button", { name: "Region" }).click();
    await app.button("OK").click();
    await page.keyboard.press("Control+k");
    await page.keyboard.type("record sort");
    await page.keyboard.press("Enter");
    await app.dialog("Record Sort Expert").getByRole("button", { name: "Customer Name" }).click();
    await app.button("OK").click();
    await app.button("Summary").click();
    await app.dialog("Insert Summary").getByRole("button", { name: "Insert", exact: true }).click();
  });

  await test.step("add a logo", async () => {
    await app.button("RH Report Header").click();
    await app.choose("e2e/files/logo.png", () => app.button("Picture").click());
    await app.drag(
      await app.on(page.locator(".sheet img")),
      await app.at("Report Header", 0.1, 0.3),
    );
  });

  await app.view("Preview");
  await expect(app.printed()).toContainText("Customer List");
  await expect(app.statusBar).toContainText("No problems");
  const pdf = await app.exportPdf();
  const pages = pdfPages(pdf);
  await expect(app.statusBar).toContainText(`${pages.length} pages`);

  expect(pages[0].shift()).toBe("Customer List");
  for (const [index, lines] of pages.entries()) {
    expect(lines.shift()).toBe("Customer Name City Contact Name Last Year's Sales");
    expect(lines.pop()).toBe(`Page ${index + 1} of ${pages.length}`);
  }
  expect(pages.flat()).toEqual(expectedLines());
  expect(run("pdfimages", "-list", pdf)).toMatch(/ 1 +0 image +192 +192/);
  const fonts = run("pdffonts", pdf).trim().split("\n").slice(2);
  expect(fonts).toEqual([
    expect.stringMatching(/Arimo.* yes yes yes/),
    expect.stringMatching(/Arimo.* yes yes yes/),
  ]);
});
