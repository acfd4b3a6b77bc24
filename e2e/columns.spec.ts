// Columns that move as one, styles and theme colours, and totals with conditions and keys.

import { readFileSync } from "node:fs";
import { contextMenu, printedText } from "./support/building.js";
import type { Designer } from "./support/designer.js";
import { choose, expect, press, test } from "./support/office.js";
import { pdfPages } from "./support/pdf.js";
import { Wizard } from "./support/wizard.js";

const STALLS = {
  name: "stalls.csv",
  text: [
    "Stall,Fruit,Origin,Crates,Price",
    "North,Quince,Kent,4,2.50",
    "North,Medlar,Devon,11,3.25",
    "South,Damson,Cumbria,7,4.10",
  ].join("\n"),
};

/** Fruit, Crates and Price, with the crates totalled by stall. */
async function listing(app: Designer): Promise<void> {
  const wizard = await Wizard.start(app, "Standard");
  const [chooser] = await Promise.all([
    app.page.waitForEvent("filechooser"),
    wizard.dialog.getByRole("button", { name: "Choose a data file" }).click(),
  ]);
  await chooser.setFiles({
    name: STALLS.name,
    mimeType: "text/csv",
    buffer: Buffer.from(STALLS.text),
  });
  await expect(wizard.preview).toContainText("Quince");
  await wizard.step("Fields");
  await wizard.pick("Fruit", "Crates", "Price");
  await wizard.step("Groups");
  await wizard.pick("Stall");
  await wizard.step("Totals");
  await choose(wizard.dialog, "Add a total", "Crates");
  await wizard.finish();
  await app.prints("Fruit Crates Price");
}

async function rightEdge(app: Designer, text: string): Promise<number> {
  return Math.round((await app.on(printedText(app, text), 1)).x);
}

async function totalsAreUnderCrates(app: Designer): Promise<void> {
  const edges = await Promise.all(["Crates", "11", "15", "22"].map((it) => rightEdge(app, it)));
  expect(Math.max(...edges) - Math.min(...edges)).toBeLessThanOrEqual(2);
}

test("in Design a column is dropped in, dragged and deleted, each with one Undo", async ({
  app,
  page,
}) => {
  await listing(app);
  await app.view("Split");
  const crates = () => app.object("Crates").last();

  await app.dragField("Origin", await app.on(crates(), 0.05));
  await app.prints("Fruit Origin Crates Price");
  await totalsAreUnderCrates(app);

  await app.drag(await app.on(crates()), await app.on(app.object("Price").last(), 0.95));
  await app.prints("Fruit Origin Price Crates", "North", "Quince Kent 2.50 4");
  await totalsAreUnderCrates(app);

  await app.click(await app.on(app.object("Price").last()));
  await page.keyboard.press("Delete");
  await app.prints("Fruit Origin Crates");
  await totalsAreUnderCrates(app);

  for (const headings of [
    "Fruit Origin Price Crates",
    "Fruit Origin Crates Price",
    "Fruit Crates Price",
  ]) {
    await page.keyboard.press("Control+z");
    await app.prints(headings);
  }

  const total = await rightEdge(app, "22");
  await page.keyboard.down("Alt");
  await app.drag(await app.on(crates()), await app.on(crates(), 0.2));
  await page.keyboard.up("Alt");
  await expect.poll(() => rightEdge(app, "11")).toBeLessThan(total - 5);
  expect(await rightEdge(app, "22")).toBe(total);
});

test("in the preview a column is dropped in, dragged by its heading, and has its menu", async ({
  app,
  page,
}) => {
  await listing(app);
  await app.view("Preview");
  await app.explorer.getByRole("tab", { name: "Fields" }).click();
  await app.dragField("Origin", await app.on(printedText(app, "Quince"), 0));
  await app.prints("Origin Fruit Crates Price");

  await app.drag(
    await app.on(printedText(app, "Crates")),
    await app.on(printedText(app, "Fruit"), 0),
  );
  await app.prints("Origin Crates Fruit Price");
  await totalsAreUnderCrates(app);

  await contextMenu(app, printedText(app, "Crates"), "Sort Descending");
  await app.prints("Devon 11 Medlar 3.25", "Kent 4 Quince 2.50");
  await contextMenu(app, printedText(app, "Price"), "Total Column");
  await app.prints("22 Grand total 9.85");

  const before = await rightEdge(app, "Price");
  await contextMenu(app, printedText(app, "Fruit"), "Fit to Content");
  await expect.poll(() => rightEdge(app, "Price")).toBeLessThan(before - 30);
  await contextMenu(app, printedText(app, "Fruit"), "Fit All to Page");
  await expect.poll(() => rightEdge(app, "Price")).toBe(before);

  await contextMenu(app, printedText(app, "Fruit"), "Filter…");
  const select = app.dialog("Select Expert");
  await select.getByLabel("Value", { exact: true }).fill("Damson");
  await press(select, "OK");
  await app.prints("Grand total 7 4.10");
  await contextMenu(app, printedText(app, "Origin"), "Group by Column");
  await app.prints("Total Cumbria 7 4.10", "Total South 7 4.10");

  await app.menu("Table", "Rules Between Columns");
  await app.saved();
  await page.reload();
  await app.view("Preview");
  await app.prints("Origin Crates Fruit Price");
  await expect(app.statusBar).toContainText("No problems");
});

test("a theme made in one report reaches another through the repository", async ({
  office: { ada: app },
}) => {
  const { page } = app;
  const dialog = app.dialog("Styles and Colours");
  const share = async () => {
    await app.menu("Edit", "Add to Repository…");
    const adding = app.dialog("Add to Repository");
    await adding.getByLabel("What").selectOption("The theme");
    await adding.getByLabel("Name").fill("House");
    await adding.getByRole("button", { name: /^(Add|Update|Replace)/ }).click();
    await expect(adding).toBeHidden();
  };
  const setAccent = async (color: string) => {
    await dialog.getByRole("tab", { name: "Colours" }).click();
    const accent = dialog.getByRole("listitem", { name: "Accent", exact: true });
    await accent.getByLabel("Colour", { exact: true }).fill(color);
    await page.keyboard.press("Enter");
  };
  const filled = (color: string) => app.printed().locator(`[fill="${color}"]`).first();

  await listing(app);
  await app.menu("Format", "Make Styles from This Report");
  await press(dialog, "Detail");
  await dialog.getByLabel("Size").fill("14");
  await page.keyboard.press("Enter");
  await setAccent("#7a1f5c");
  await press(dialog, "Done");
  await expect(filled("#7a1f5c")).toBeVisible();
  await share();

  await app.button("Start Page").click();
  await listing(app);
  const small = (await printedText(app, "Quince").boundingBox())!.width;
  await app.menu("Format", "Make Styles from This Report");
  await press(dialog, "Done");
  await app.explorer.getByRole("tab", { name: "Repository" }).click();
  await app.explorer.getByRole("button", { name: "House" }).first().dblclick();
  await expect(filled("#7a1f5c")).toBeVisible();
  expect((await printedText(app, "Quince").boundingBox())!.width).toBeGreaterThan(small * 1.4);

  await app.menu("Format", "Styles and Colours…");
  await setAccent("#004488");
  await expect(page.getByText("The theme is linked to the repository.")).toBeVisible();
  await press(dialog, "Disconnect");
  await setAccent("#004488");
  await press(dialog, "Done");
  await share();

  await page
    .getByRole("navigation", { name: "Open reports" })
    .getByRole("button", { name: /^Show / })
    .first()
    .click();
  await expect(filled("#7a1f5c")).toBeVisible();
  await app.menu("Edit", "Update from Repository");
  await expect(filled("#004488")).toBeVisible();
});

test("a summary takes a condition, and Explain says what it counts", async ({ app }) => {
  await listing(app);
  await app.click(await app.on(printedText(app, "11")));
  await app.menu("Insert", "Summary…");
  const dialog = app.dialog("Insert Summary");
  await dialog.getByLabel("Only the records that meet a condition").check();
  await choose(dialog, "Field", "Price");
  await choose(dialog, "Comparison", "is greater than");
  await dialog.getByLabel("Value", { exact: true }).fill("3");
  await press(dialog, "Insert");
  await app.prints("Grand total 22", "Sum of Crates, Price is greater than 3 18");

  await contextMenu(app, printedText(app, "18"), "Explain This Value");
  const explained = app.page.getByRole("dialog");
  await expect(explained).toContainText("Only where {@Price is greater than 3} is true.");
  await expect(explained).toContainText("Damson");
  await expect(explained).not.toContainText("Quince");
});

test("the warning of an inflated total offers to count each order once", async ({ app }) => {
  await app.openSample("Single Invoice");
  await app.menu("Insert", "Summary…");
  const dialog = app.dialog("Insert Summary");
  await choose(dialog, "Field", "orders.Order Amount");
  await press(dialog, "Insert");
  await app.statusBar.getByRole("button", { name: "1 problem" }).click();
  await app.button("Count once for each Order ID").click();
  await expect(app.statusBar).toContainText("No problems");

  const lines = pdfPages(await app.exportPdf()).flat();
  const order = lines.join(" ").match(/\b1\d{4}\b/)![0];
  const row = readFileSync("samples/data/orders.csv", "utf8")
    .split("\n")
    .find((it) => it.startsWith(order))!;
  const amount = Number(row.split(",")[7]).toLocaleString("en-US", { minimumFractionDigits: 2 });
  expect(lines).toContain(`Sum of Order Amount, ${order} $${amount}`);
});
