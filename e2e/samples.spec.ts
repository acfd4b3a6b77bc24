// Builds three of the samples in the designer. With UPDATE=1 it writes them to `samples`.

import { readFileSync, writeFileSync } from "node:fs";
import { addFormulas, contextMenu, printedText, retype } from "./support/building.js";
import type { Designer } from "./support/designer.js";
import { expect, test } from "./support/fixtures.js";
import { choose, press } from "./support/office.js";
import { pdfPages, run } from "./support/pdf.js";
import { program } from "./support/server.js";
import { Wizard } from "./support/wizard.js";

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
  await app.click(await app.on(app.object("Group #1 Name")));
  await app.menu("Report", "Group Expert…");
  await app.dialog("Group Expert").getByLabel("Keep").selectOption({ index: 1 });
  await press(app.dialog("Group Expert"), "OK");
  await app.menu("Insert", "Table of Contents");

  const pages = await finish(app, "catalogue");
  const categories = python("products", "'|'.join(sorted({r['Category'] for r in rows}))");
  for (const category of categories.split("|")) {
    const number = pages.findIndex((lines) => lines.includes(category)) + 1;
    expect(number).toBeGreaterThan(1);
    expect(pages[0]).toContain(`${category} ${number}`);
  }
});
