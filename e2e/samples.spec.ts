// Builds three of the samples in the designer. With UPDATE=1 it writes them to `samples`.

import { readFileSync, writeFileSync } from "node:fs";
import { addFormulas, contextMenu, printedText, retype } from "./support/building.js";
import type { Designer } from "./support/designer.js";
import { expect, test } from "./support/fixtures.js";
import { choose, press } from "./support/office.js";
import { pdfPages, run } from "./support/pdf.js";
import { total } from "./support/sales.js";
import { program } from "./support/server.js";
import { Wizard } from "./support/wizard.js";

/** One has two pages of orders, and the other one. */
const CUSTOMERS = ["Hawthorn Sports", "Nordlicht Outdoor"];

async function start(app: Designer, data: string, title: string): Promise<Wizard> {
  const wizard = await Wizard.start(app, "Standard");
  await app.choose(`samples/data/${data}.csv`, () =>
    wizard.dialog.getByRole("button", { name: "Choose a data file" }).click(),
  );
  await expect(wizard.preview.locator("svg").first()).toBeVisible();
  await wizard.dialog.getByLabel("Title").fill(title);
  return wizard;
}

/** The pages of what was built, which must be those of the sample. */
async function finish(app: Designer, name: string): Promise<string[][]> {
  await expect(app.statusBar).toContainText("No problems");
  const sample = `samples/${name}.beryl`;
  if (process.env.UPDATE) {
    const built = await app.download(() => app.menu("File", "Download Definition (.beryl)"));
    writeFileSync(sample, readFileSync(built.path, "utf8").replace(/"path": "/g, "$&data/"));
  }
  const rendered = test.info().outputPath("sample.pdf");
  run(program, "render", sample, "-o", rendered);
  const pages = pdfPages(await app.exportPdf());
  expect(pages).toEqual(pdfPages(rendered));
  return pages;
}

/** What Python makes of an expression on the rows of a data file. */
function python(data: string, expression: string): string {
  const rows = `list(csv.DictReader(open('samples/data/${data}.csv', encoding='utf-8')))`;
  const script = `import csv; from decimal import Decimal as D; rows = ${rows}; print(${expression})`;
  return run("python3", "-c", script).trim();
}

async function showFields(app: Designer): Promise<void> {
  await app.view("Preview");
  await app.explorer.getByRole("tab", { name: "Fields" }).click();
}

test("profit and loss: two years by account, from totals with conditions", async ({ app }) => {
  const wizard = await start(app, "ledger", "Profit and Loss");
  await wizard.step("Fields");
  await wizard.pick("Amount");
  await wizard.step("Groups");
  await wizard.pick("Class", "Account");
  await wizard.step("Totals");
  await choose(wizard.dialog, "Add a total", "Amount");
  await wizard.dialog.getByLabel("Print only the totals").check();
  await wizard.finish();

  await addFormulas(app, {
    "Is this year": "{ledger.Year} = Maximum({ledger.Year})",
    "This Year": "Sum(Where({ledger.Amount}, {@Is this year}), {ledger.Account})",
    "Last Year": "Sum({ledger.Amount}, {ledger.Account}) - {@This Year}",
    Change: "{@This Year} - {@Last Year}",
  });
  await showFields(app);
  for (const column of ["This Year", "Last Year", "Change"]) {
    await app.dragField(column, await app.on(app.printed(), 0.97, 0.2));
    await contextMenu(app, printedText(app, column), "Total Column");
    await expect(app.statusBar).toContainText("No problems");
  }
  await contextMenu(app, printedText(app, "Amount"), "Remove Column");
  await app.prints("Account This Year Last Year Change");
  await app.menu("Table", "Fit All to Page");

  await app.view("Design");
  await retype(app, app.object("Grand total"), "Net profit");
  await app.menu("Format", "Make Styles from This Report");
  await press(app.dialog("Styles and Colours"), "Done");

  const lines = (await finish(app, "profit-and-loss")).flat();
  const figures = (where: string) => {
    const sum = (year: string) =>
      `sum(D(r['Amount']) for r in rows if r['Year'] == '${year}' and ${where})`;
    const years = `(${sum("2025")}, ${sum("2024")})`;
    return python("ledger", `(lambda a, b: f'{a:,} {b:,} {a - b:,}')(*${years})`);
  };
  expect(lines).toContain(`Rent ${figures("r['Account'] == 'Rent'")}`);
  expect(lines).toContain(`Total Income ${figures("r['Class'] == 'Income'")}`);
  expect(lines).toContain(`Net profit ${figures("True")}`);
});

test("catalogue: a table of contents, styles and a drawn logo", async ({ app, page }) => {
  const wizard = await start(app, "products", "Trade Catalogue");
  await wizard.step("Fields");
  await wizard.pick("Product ID", "Product Name", "Units In Stock", "Unit Price");
  await wizard.step("Groups");
  await wizard.pick("Category");
  await wizard.finish();

  await app.menu("Format", "Make Styles from This Report");
  const styles = app.dialog("Styles and Colours");
  for (const [style, size] of [
    ["Detail", "12"],
    ["Heading", "11"],
    ["Group", "18"],
  ] as const) {
    await press(styles, style);
    await styles.getByLabel("Size").fill(size);
    await page.keyboard.press("Enter");
  }
  await styles.getByRole("tab", { name: "Colours" }).click();
  const accent = styles.getByRole("listitem", { name: "Accent", exact: true });
  await accent.getByLabel("Colour", { exact: true }).fill("#3f5e3a");
  await page.keyboard.press("Enter");
  await press(styles, "Done");
  await app.menu("Table", "Rules Between Rows");

  await app.view("Design");

  await app.menu("Report", "Group Expert…");
  await app
    .dialog("Group Expert")
    .locator("select", { hasText: "Keep together on a page" })
    .selectOption({ label: "Keep together on a page" });
  await press(app.dialog("Group Expert"), "OK");
  await app.menu("Insert", "Table of Contents");
  await app.click(await app.on(app.object("Trade Catalogue").first()));
  await app.choose("e2e/files/logo.svg", () => app.menu("Insert", "Picture…"));
  await app.set("Alternative text", "Larkspur Outfitters");
  await app.set("X", "5");
  await app.set("Y", "0");

  await app.view("Preview");
  await app.click(await app.on(printedText(app, "Tents")));
  await expect(app.page.getByText("Ridge 2 Tent")).toBeInViewport();

  const pages = await finish(app, "catalogue");
  const categories = python("products", "'|'.join(sorted({r['Category'] for r in rows}))");
  for (const category of categories.split("|")) {
    const number = pages.findIndex((lines) => lines.includes(category)) + 1;
    expect(number).toBeGreaterThan(1);
    expect(pages[0]).toContain(`${category} ${number}`);
  }
});

test("letterhead invoice: stationery, copies, and totals carried forward", async ({
  app,
  page,
}) => {
  const wizard = await start(app, "sales", "Invoice");
  await wizard.addFormula(
    "Amount",
    "Round(CCur({sales.Unit Price}) * {sales.Quantity} * (1 - {sales.Discount}), 2)",
  );
  await wizard.step("Fields");
  await wizard.pick("Order Date", "Order ID", "Product", "Quantity", "Unit Price", "@Amount");
  await wizard.step("Groups");
  await wizard.pick("Customer");
  await wizard.dialog.getByLabel("Start each outermost group on a new page").check();
  await wizard.step("Totals");
  await choose(wizard.dialog, "Add a total", "@Amount");
  await wizard.finish();

  await app.menu("Report", "Select Expert…");
  const select = app.dialog("Select Expert");
  await press(select, "Add condition");
  await choose(select, "Field", "Customer");
  await choose(select, "Comparison", "is one of");
  for (const customer of CUSTOMERS) {
    await select.getByLabel("Add a value").fill(customer);
    await page.keyboard.press("Enter");
  }
  await press(select, "OK");

  await app.view("Design");
  await page.keyboard.press("Escape");
  await app.set("Top margin", "1.6");
  await app.set("Bottom margin", "0.8");
  await app.inspector.getByText("Copies", { exact: true }).click();
  await app.set("Labels of the copies", "Original, Copy");
  await app.inspector.getByLabel("After each run of page numbers").check();

  await app.menu("File", "Stationery…");
  const stationery = app.dialog("Stationery");
  for (const [number, pages] of [
    [1, "The first page"],
    [2, "Later pages"],
  ] as const) {
    await app.choose("e2e/files/letterhead.pdf", () => press(stationery, "Add background…"));
    const background = stationery.getByRole("group", { name: `Background ${number}` });
    await choose(background, "PDF page", `Page ${number}`);
    await choose(background, "Behind", pages);
  }
  await press(stationery, "Done");

  await app.click(await app.at("Group Footer #1", 4.5));
  await app.inspector.getByLabel("Reset page number after", { exact: true }).check();
  await app.click(await app.at("Report Footer", 4.5));
  await app.inspector.getByLabel("Suppress", { exact: true }).check();

  for (const extent of [
    "Earlier pages (brought forward)",
    "This and earlier pages (carried forward)",
  ]) {
    await app.click(await app.on(app.object("@Amount")));
    await app.menu("Insert", "Summary…");
    const summary = app.dialog("Insert Summary");
    await choose(summary, "Takes in", extent);
    await summary.getByLabel("Grand total").uncheck();
    await summary.getByLabel("Group #1: Customer").check();
    await press(summary, "Insert");
  }

  const pages = await finish(app, "letterhead-invoice");
  const cents = (line: string) =>
    Math.round(Number(line.split("$").pop()!.replaceAll(",", "")) * 100);
  let carried = 0;
  for (const lines of pages) {
    const amounts = (start: RegExp) => lines.filter((line) => start.test(line)).map(cents);
    expect(amounts(/^Brought forward/)).toEqual(carried ? [carried] : []);
    const sum = amounts(/^\d+\/\d+\/\d{4} /).reduce((sum, amount) => sum + amount, carried);
    expect(amounts(/^(Carried forward|Total )/)).toEqual([sum]);
    carried = amounts(/^Carried forward/)[0] ?? 0;
  }
  for (const customer of CUSTOMERS) {
    const line = `Total ${customer} ${total("Revenue", `r['Customer'] == '${customer}'`)}`;
    const labels = pages
      .filter((lines) => lines.includes(line))
      .map((lines) => lines.find((it) => /^(Original|Copy)$/.test(it)));
    expect(labels).toEqual(["Original", "Copy"]);
  }
  expect(pages.flat().some((line) => line.startsWith("Carried forward"))).toBe(true);
});
