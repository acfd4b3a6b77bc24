// Cross-tabs and barcodes, made as a user makes them, on orders whose totals can be checked by eye.

import { expect, test } from "./support/fixtures.js";
import { run } from "./support/pdf.js";

const ORDERS = `Region,Placed,Units
West,2024-01-05,40
East,2024-02-01,10
West,2025-03-01,25
North,2025-04-01,5
East,2025-05-01,30
`;

test.beforeEach(async ({ app }) => {
  await app.drop({ name: "orders.csv", text: ORDERS });
  await expect(app.printed()).toContainText("North");
  await app.view("Design");
});

test("the expert shows each change live, and the report prints it", async ({ app, page }) => {
  await app.menu("Insert", "Cross-Tab");
  await expect(page.locator(".design")).toBeFocused();
  await page.keyboard.press("Enter");
  const expert = app.dialog("Cross-Tab Expert");
  const shown = async () =>
    (await expert.getByRole("region", { name: "Live preview" }).locator("text").allTextContents())
      .join(" ")
      .replace(/\s+/g, " ");
  const choose = (label: string, option: string) =>
    expert.getByLabel(label, { exact: true }).first().selectOption({ label: option });
  await choose("Add a row field", "Region");
  await choose("Add a column field", "Placed");
  await choose("Add a summary of", "Units");
  await expect
    .poll(shown)
    .toBe("Region 2024 2025 Total East 10 30 40 North – 5 5 West 40 25 65 Total 50 60 110");

  await expert.getByText("Top N, total, name").first().click();
  await choose("Show groups", "Top N");
  await expert.getByLabel("N", { exact: true }).fill("1");
  await page.keyboard.press("Enter");
  await expert.getByRole("tab", { name: "Calculations" }).click();
  await expert.getByRole("button", { name: "Add", exact: true }).click();
  await expect.poll(shown).toContain("West 40 25 -15 65 Others 10 35 25 45");
  await expert.getByLabel("Calculation formula").fill("1 +");
  await expect(expert.getByRole("status")).not.toBeEmpty();
  await app.button("OK").click();
  await expect(expert.getByRole("alert")).toContainText("member 1, calculation formula");
  await expert.getByRole("button", { name: "Remove" }).click();
  await app.button("Pivot").click();
  await app.button("OK").click();
  await app.view("Preview");
  await app.prints("Placed West Others Total", "2024 40 10 50", "2025 25 35 60", "Total 65 45 110");
});

test("fields are dropped on a cross-tab, and a cell is formatted by itself", async ({
  app,
  page,
}) => {
  await app.button("Cross-Tab").click();
  await app.click(await app.at("Report Header", 4));
  await app.button("Cancel").click();
  await app.dragField("Region", await app.on(page.locator(".cell", { hasText: "Drop rows here" })));
  await app.dragField(
    "Units",
    await app.on(page.locator(".cell", { hasText: "Summaries" }).first()),
  );
  await app.click(await app.on(page.locator(".cell", { hasText: "Sum of Units" }).first()));
  await expect(app.inspector).toContainText("Sum of Units by Region");
  await app.set("Suffix", " kg");
  await app.view("Preview");
  await expect
    .poll(async () => (await app.lines()).join("\n"))
    .toMatch(/East 40 kg$.*North 5 kg$.*West 65 kg$.*Total 110$/ms);
});

test("a field becomes a barcode that a scanner reads from the exported PDF", async ({
  app,
  page,
}) => {
  await app.click(
    await app.on(page.locator(".sheet .object:has(.field-name)").filter({ hasText: /^Region$/ })),
  );
  await app.inspector.getByLabel("Symbology", { exact: true }).selectOption({ label: "Code 39" });
  await app.view("Preview");
  await expect(app.statusBar).toContainText("1 problem");
  await app.inspector.getByLabel("Symbology", { exact: true }).selectOption({ label: "Code 128" });
  await expect(app.statusBar).toContainText("No problems");
  const picture = test.info().outputPath("page");
  run("pdftoppm", "-r", "300", "-png", "-singlefile", await app.exportPdf(), picture);
  expect(
    run("zbarimg", "-q", "--nodbus", "--raw", `${picture}.png`)
      .trim()
      .split("\n")
      .filter((it, at, all) => all.indexOf(it) === at)
      .sort(),
  ).toEqual(["East", "North", "West"]);
});
