// Handling objects and sections, with the live preview beside them.

import { expect, test } from "./support/fixtures.js";
import { pdfPages } from "./support/pdf.js";

const text =
  "item,sold,price,day\nKettle,3,1250.5,2025-03-04\n<b>Mug</b> & co,12,-4.25,2025-11-30\n";

test.beforeEach(async ({ app }) => {
  await app.drop({ name: "shop.csv", text });
  await expect(app.printed()).toContainText("<b>Mug</b> & co");
});

test("formats set in the inspector reach the live preview", async ({ app }) => {
  await app.view("Split");
  await app.click(await app.on(app.object("price")));
  await app.set("Currency symbol", "€");
  await app.inspector.getByLabel("Negatives", { exact: true }).selectOption("(123)");
  await app.set("Colour", "cc0000");
  await app.inspector.getByLabel("Font", { exact: true }).selectOption("Times New Roman");
  const price = app.printed().getByText("(€4.25)");
  await expect(price).toHaveAttribute("fill", "#cc0000");
  await expect(price).toHaveAttribute("font-family", /Tinos/);

  // An object can be picked in the preview too.
  await app.printed().getByText("3/4/2025").click();
  await app.inspector.getByLabel("Date style").selectOption("24 Mar 2026");
  await expect(app.printed()).toContainText("30 Nov 2025");
});

test("objects are moved, copied, deleted, and all of it undone and redone", async ({
  app,
  page,
}) => {
  await app.view("Design");
  await app.click(await app.on(app.object("item")));
  await app.set("Width", "1");
  await app.drag(await app.on(app.object("item")), await app.at("Details", 1));
  const left = app.inspector.getByLabel("X", { exact: true });
  await expect(left).toHaveValue("0.5");
  await page.keyboard.press("ArrowRight");
  await expect(left).toHaveValue("0.542");
  expect((await app.object("Item").boundingBox())!.x).toBe(
    (await app.object("item").boundingBox())!.x,
  );

  await page.keyboard.press("Control+c");
  await app.button("RF Report Footer").click();
  await page.keyboard.press("Control+v");
  await expect(app.inspector).toContainText("Report Footer");
  await expect(app.object("item")).toHaveCount(2);

  await page.keyboard.down("Control");
  await app.click(await app.on(app.object("price")));
  await page.keyboard.up("Control");
  await expect(app.inspector).toContainText("2 objects");
  await app.object("price").click({ button: "right", force: true });
  await page.getByRole("menuitem", { name: "Delete" }).click();
  await expect(app.object("Price")).toHaveCount(0);

  for (let step = 0; step < 4; step++) await page.keyboard.press("Control+z");
  await expect(app.object("item")).toHaveCount(1);
  await expect(app.object("Price")).toHaveCount(1);
  await expect(left).toHaveValue("0");
  await page.keyboard.press("Control+y");
  await expect(left).toHaveValue("0.5");
});

test("lines, boxes and text are added by pointer or by keyboard", async ({ app, page }) => {
  await app.view("Split");
  await app.button("Box").click();
  await app.drag(await app.at("Report Header", 6, 0.1), await app.at("Report Header", 7, 0.5));
  await app.set("Background", "#ffee00");
  await expect(app.printed().locator('[fill="#ffee00"]')).toHaveCount(1);

  await app.button("RF Report Footer").click();
  await app.button("Text Object").click();
  await expect(page.getByRole("application")).toBeFocused();
  await page.keyboard.press("Enter");
  await page.keyboard.type("That is all\nPage ");
  await page.getByLabel("Embed a field").selectOption("Page Number");
  await page.keyboard.type(".");
  await page.keyboard.press("Escape");
  await page.keyboard.press("l");
  await page.keyboard.press("Enter");
  await app.set("Line colour", "#123456");
  await expect(app.printed().locator('[stroke="#123456"]')).toHaveCount(1);
  expect(pdfPages(await app.exportPdf())[0]).toEqual(
    expect.arrayContaining(["That is all", "Page 1."]),
  );
});

test("the Section Expert inserts, moves, suppresses, breaks pages and deletes", async ({ app }) => {
  await app.view("Split");
  await app.button("Section Expert").click();
  const expert = app.dialog("Section Expert");
  await expert.getByLabel("New page after", { exact: true }).check();
  await expect(app.statusBar).toContainText("2 pages");
  await expert.getByLabel("New page after", { exact: true }).uncheck();
  await expect(app.statusBar).toContainText("1 page");

  await expert.getByRole("button", { name: "Insert Section Below" }).click();
  await expert.getByRole("button", { name: "Move Section Up" }).click();
  await expect(expert.getByRole("heading", { name: "Details a" })).toBeVisible();
  await expert.getByLabel("New page before", { exact: true }).check();
  await expect(app.printed()).not.toContainText("Mug");
  await expert.getByRole("button", { name: "Delete Section" }).click();
  await expect(app.printed()).toContainText("Mug");
  await expect(expert.getByLabel("Keep together", { exact: true })).toBeChecked();
  await expert.getByLabel("Suppress", { exact: true }).check();
  await app.button("Done").click();
  await expect(app.printed()).not.toContainText("Kettle");
});

test("the Select Expert keeps its conditions, and refuses a doubtful value", async ({
  app,
  page,
}) => {
  await app.button("Select Expert").click();
  const expert = app.dialog("Select Expert");
  await expert.getByLabel("Field").selectOption("day");
  await expert.getByLabel("Comparison").selectOption("is between");
  await expert.getByLabel("From").fill("2025-01-01");
  await expert.getByLabel("To", { exact: true }).fill("4/5/25");
  await app.button("OK").click();
  await expect(expert.getByRole("alert")).toContainText("“4/5/25” is not a date");
  await expert.getByLabel("To", { exact: true }).fill("2025-04-05");
  await app.button("OK").click();
  await expect(app.statusBar).toContainText("1 of 2 records");

  await app.button("Select Expert").click();
  await expect(expert.getByLabel("To", { exact: true })).toHaveValue("2025-04-05");
  await expert.getByLabel("Match").selectOption("any");
  await app.button("Add condition").click();
  await expert.getByLabel("Comparison").last().selectOption("is one of");
  await expert.getByLabel("Add a value").fill("<b>Mug</b> & co");
  await page.keyboard.press("Enter");
  await app.button("OK").click();
  await expect(app.printed()).toContainText(/Kettle.*Mug/);
});

test("the menus work by keyboard", async ({ app, page }) => {
  await app.button("File").focus();
  await page.keyboard.press("ArrowDown");
  await expect(page.getByRole("menu", { name: "File" })).toBeFocused();
  for (let presses = 0; presses < 5; presses++) await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Enter");
  await app.dialog("Page Setup").getByLabel("Orientation").selectOption("Landscape");
  await app.button("OK").click();
  await expect(app.printed().locator("svg")).toHaveAttribute("viewBox", "0 0 15840 12240");
});
