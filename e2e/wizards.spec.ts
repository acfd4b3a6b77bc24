// A new user's first reports, by the wizards; and templates.

import { writeFileSync } from "node:fs";
import { expect, test } from "./support/fixtures.js";
import { FRUIT, choose, press } from "./support/office.js";
import { pdfPages, run } from "./support/pdf.js";
import { answer } from "./support/questions.js";
import { total } from "./support/sales.js";
import { Wizard } from "./support/wizard.js";

test("a sales review is made from a spreadsheet", async ({ app }, info) => {
  run(
    "soffice",
    `-env:UserInstallation=file://${info.outputPath("office")}`,
    "--headless",
    "--infilter=CSV:44,34,76",
    "--convert-to",
    "xlsx",
    "--outdir",
    info.outputDir,
    "samples/data/sales.csv",
  );
  const wizard = await Wizard.start(app, "Standard");
  await press(wizard.dialog, "Finish");
  await expect(wizard.dialog.getByRole("alert")).toHaveText("Choose the data first.");
  await app.choose(info.outputPath("sales.xlsx"), () =>
    wizard.dialog.getByRole("button", { name: "Choose a data file" }).click(),
  );
  await expect(wizard.preview).toContainText("Sentier Sports");
  await wizard.dialog.getByLabel("Title").fill("Sales Review");
  await wizard.addFormula(
    "Revenue",
    "Round(CCur({sales.Unit Price}) * {sales.Quantity} * (1 - {sales.Discount}), 2)",
  );
  await press(wizard.dialog, "Next");
  await wizard.pick("Order Date", "Customer", "Product", "Quantity", "@Revenue");
  await wizard.step("Groups");
  await wizard.pick("Category");
  await wizard.step("Totals");
  await choose(wizard.dialog, "Add a total", "@Revenue");
  await choose(wizard.dialog, "Add a total", "Quantity");
  await choose(wizard.dialog, "Order of groups", "Largest total first");
  await choose(wizard.dialog, "Chart", "Bar");
  await wizard.dialog.getByLabel("Print only the totals").check();
  await wizard.step("Template");
  await wizard.dialog.getByRole("button", { name: "Corporate" }).click();
  await expect(wizard.preview).toContainText(total("Revenue"));
  await wizard.finish();

  const tents = "r['Category'] == 'Tents'";
  await app.prints(
    "Category Quantity Revenue",
    `Tents ${total("Units", tents)} ${total("Revenue", tents)}`,
  );
  await app.prints("Tents Sleeping Packs Clothing Navigation Climbing Cooking");
  await expect(app.printed().getByRole("img", { name: /Revenue by Category/ })).toBeVisible();
  await expect(app.page.getByLabel("Report name")).toHaveValue("Sales Review");
  expect(pdfPages(await app.exportPdf())[0]).toContain(
    `Grand total ${total("Units")} ${total("Revenue")}`,
  );
  await app.printed().getByText("Tents", { exact: true }).last().dblclick();
  await expect(app.printed()).toContainText("Order Date");
  await expect(app.printed()).toContainText("Ridge 3 Tent");
});

test("a count and an average have headings of their own where only totals print", async ({
  app,
}) => {
  const wizard = await Wizard.start(app, "Standard");
  await wizard.dialog.getByRole("button", { name: /^sales/ }).click();
  await wizard.step("Fields");
  await wizard.pick("Order Date", "Customer", "Quantity");
  await wizard.step("Groups");
  await wizard.pick("Category");
  await wizard.step("Totals");
  for (const field of ["Quantity", "Unit Price", "Customer"])
    await choose(wizard.dialog, "Add a total", field);
  const operations = wizard.dialog.getByRole("combobox", { name: "Summary", exact: true });
  await operations.nth(1).selectOption({ label: "Average" });
  await operations.nth(2).selectOption({ label: "Distinct count" });
  await wizard.dialog.getByLabel("Print only the totals").check();
  await wizard.finish();

  const tents =
    "import csv; rows = [r for r in csv.DictReader(open('samples/data/sales.csv', encoding='utf-8')) if r['Category'] == 'Tents']";
  const figures = run(
    "python3",
    "-c",
    `${tents}; print(format(sum(float(r['Unit Price']) for r in rows) / len(rows), '.2f'), len({r['Customer'] for r in rows}))`,
  );
  await app.prints("Category Quantity Average of Unit Price Distinct count of Customer");
  await app.prints(`Tents ${total("Units", "r['Category'] == 'Tents'")} ${figures.trim()}`);
});

test("mailing labels fill a sheet, and a size that does not fit is refused", async ({
  app,
  page,
}) => {
  const wizard = await Wizard.start(app, "Mailing Label");
  await wizard.dialog.getByRole("button", { name: "customers" }).click();
  await expect(wizard.preview).toContainText("275 Ferry Street");
  await wizard.step("Label");
  await expect(wizard.dialog).toContainText("30 to a sheet");
  await wizard.dialog.getByLabel("Label width").fill("9");
  await page.keyboard.press("Enter");
  await expect(wizard.preview).toContainText("does not fit on Letter paper");
  await choose(wizard.dialog, "Label type", "Avery L7163, address");
  await wizard.finish();
  const customers = Number(
    run("python3", "-c", "print(len(open('samples/data/customers.csv').readlines()) - 1)"),
  );
  const pdf = await app.exportPdf();
  expect(pdfPages(pdf)).toHaveLength(Math.ceil(customers / 14));
  expect(run("pdfinfo", pdf)).toContain("(A4)");
  expect(run("pdftotext", "-raw", "-l", "1", pdf, "-")).toContain(
    "Amir Hale\nEagle Rock Sports\n275 Ferry Street\nSpokane WA 99242\nUSA",
  );
});

test("the Cross-Tab wizard shows each choice as it is made", async ({ app }) => {
  const wizard = await Wizard.start(app, "Cross-Tab");
  await wizard.dialog.getByRole("button", { name: /^sales/ }).click();
  await expect(wizard.preview).toContainText("Tents");
  await wizard.step("Rows and Columns");
  await press(wizard.dialog.getByRole("region", { name: "Totals" }), "Remove");
  await choose(wizard.dialog, "Add a total", "Quantity");
  await expect(wizard.preview).toContainText(total("Units"));
  await wizard.step("Style and Chart");
  await choose(wizard.dialog, "Chart", "Bar");
  await wizard.finish();
  await app.prints(
    `Tents ${["2024", "2025", ""].map((year) => total("Units", `r['Category'] == 'Tents' and r['Order Date'].startswith('${year}')`)).join(" ")}`,
  );
});

test("a template is applied, removed, and applied again to another report", async ({ app }) => {
  const expert = app.dialog("Template Expert");
  const font = () =>
    expect.poll(() =>
      app
        .printed()
        .getByText("Quince")
        .evaluate((text) => getComputedStyle(text).fontFamily),
    );
  await app.drop(FRUIT);
  await app.prints("Quince 4");
  await app.menu("Report", "Template Expert…");
  await expert.getByRole("button", { name: "Ledger" }).click();
  await expect(expert.getByRole("region", { name: "Live preview" })).toContainText("Medlar");
  await press(expert, "OK");
  await font().toContain("Tinos");
  await app.menu("Report", "Template Expert…");
  await expert.getByRole("button", { name: "No template" }).click();
  await press(expert, "OK");
  await font().toMatch(/^"?Arimo/);

  await app.drop({ ...FRUIT, name: "orchard.csv" });
  await app.prints("Orchard");
  await app.menu("Report", "Template Expert…");
  await press(expert, "OK");
  await font().toContain("Tinos");
  await app.menu("Report", "Template Expert…");
  await app.choose("samples/price-list.beryl", () => press(expert, "Use a report file…"));
  await expect(expert.getByRole("button", { name: "price-list" })).toHaveAttribute(
    "aria-pressed",
    "true",
  );
  await press(expert, "OK");
  await expect(app.printed().getByRole("img", { name: "Larkspur logo" })).toBeVisible();
  await expect(app.printed()).toContainText("Medlar");
});

test("statements are made from two tables of a file that is chosen once", async ({
  app,
  page,
}, info) => {
  const sql = `CREATE TABLE clients (client_id INTEGER, name TEXT, street TEXT, region TEXT, city TEXT);
    CREATE TABLE bills (client_id INTEGER, issued DATETIME, amount NUMERIC);
    INSERT INTO clients VALUES (1, 'Alder Cycles', '4 Mill Lane', NULL, 'Lima'), (2, 'Birch & Sons', NULL, 'Elqui', 'Vicuña');
    INSERT INTO bills VALUES (1, '2024-01-05 00:00:00', 10.25), (1, '2024-02-29 00:00:00', 20.5), (2, '2024-03-01 00:00:00', 400)`;
  run(
    "python3",
    "-c",
    "import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript(sys.argv[2])",
    info.outputPath("books.db"),
    sql,
  );
  const wizard = await Wizard.start(app, "Standard");
  await app.choose(info.outputPath("books.db"), () =>
    wizard.dialog.getByRole("button", { name: "Choose a data file" }).click(),
  );
  await press(app.dialog("Import Data"), "Import");
  await expect(wizard.preview).toContainText("400.00");
  await wizard.dialog.getByLabel("Title").fill("Statement");
  await press(wizard.dialog, "Change or link tables…");
  const expert = app.dialog("Database Expert");
  await press(expert, "clients");
  await press(app.dialog("Import Data"), "Import");
  await expect(expert.getByLabel("Alias of clients")).toBeVisible();
  await press(expert, "OK");
  await press(expert, "OK");

  await wizard.step("Fields");
  await wizard.pick("bills.issued", "bills.amount");
  await wizard.step("Groups");
  await wizard.pick("clients.name");
  await wizard.dialog.getByLabel("Start each outermost group on a new page").check();
  await wizard.step("Group Header");
  await wizard.pick("clients.street", "clients.region", "clients.city");
  await wizard.dialog.getByLabel("Same line").last().check();
  await wizard.step("Totals");
  await choose(wizard.dialog, "Add a total", "bills.amount");
  await page.keyboard.press("Escape");
  await answer(page, "Cancel");
  await wizard.finish();

  const pages = pdfPages(await app.exportPdf()).map((lines) =>
    lines.filter((line) => !/Printed|Page \d/.test(line)),
  );
  expect(pages).toEqual([
    [
      "Statement",
      "Alder Cycles",
      "4 Mill Lane",
      "Lima",
      "Issued Amount",
      "1/5/2024 10.25",
      "2/29/2024 20.50",
      "Total Alder Cycles 30.75",
    ],
    [
      "Statement",
      "Birch & Sons",
      "Elqui Vicuña",
      "Issued Amount",
      "3/1/2024 400.00",
      "Total Birch & Sons 400.00",
    ],
    ["Statement", "Grand total 430.75"],
  ]);
});

test("a warning about a wizard's file shows in the wizard, and can be dismissed there", async ({
  app,
}, info) => {
  writeFileSync(info.outputPath("margins.csv"), "name,margin\nQuince,28%\nMedlar,50%\n");
  const wizard = await Wizard.start(app, "Standard");
  await app.choose(info.outputPath("margins.csv"), () =>
    wizard.dialog.getByRole("button", { name: "Choose a data file" }).click(),
  );
  const warning = wizard.dialog.getByRole("alert");
  await expect(warning).toContainText("50% is 0.5");
  await press(warning, "Dismiss");
  await expect(warning).toHaveCount(0);
});
