// Several reports at once, projects, and options.

import { expect, test } from "./support/fixtures.js";
import { FRUIT, choose, press } from "./support/office.js";

test("each open report keeps its own Undo, and a project opens them together", async ({
  app,
  page,
}) => {
  const open = page.getByRole("navigation", { name: "Open reports" });
  await app.drop(FRUIT);
  await app.set("Title", "Harvest");
  await app.prints("Harvest");
  await app.drop({ name: "nuts.csv", text: "name,sacks\nCobnut,3\n" });
  await app.prints("Cobnut 3");
  await press(open, "Show Fruit");
  await app.prints("Quince 4");
  await page.keyboard.press("Control+z");
  await app.prints("Fruit");

  await app.menu("File", "Workbench…");
  const workbench = app.dialog("Workbench");
  await press(workbench, "New project");
  await workbench.getByLabel("Project name").fill("Autumn");
  await choose(workbench, "Add a report", "Nuts");
  await press(workbench, "Check");
  await expect(workbench.locator(".row")).toHaveText(["FruitNo errors", "NutsNo errors"]);
  await press(workbench, "Done");
  await press(open, "Close Fruit");
  await app.prints("Cobnut 3");
  await app.menu("File", "Close");

  await page.reload();
  await app.button("Projects…").click();
  await press(workbench.getByRole("listitem", { name: "Autumn" }), "Open all");
  await expect(open.getByRole("listitem")).toHaveText(["Fruit", "Nuts"]);
});

test("options give new reports their paper, locale and formats, and the designer its units and grid", async ({
  app,
  page,
}) => {
  await app.button("Blank report").click();
  await app.menu("File", "Options…");
  const options = app.dialog("Options");
  await choose(options, "Units", "Inches");
  await options.getByLabel("Grid size").fill("0.5");
  await page.keyboard.press("Tab");
  await choose(options, "Paper", "A4");
  await options.getByLabel("Locale").selectOption({ label: "German (Germany)" });
  await choose(options, "Dates", "yyyy-MM-dd");
  await press(options, "OK");
  await app.menu("Insert", "Box");
  await app.click(await app.at("Report Header", 1.2));
  await expect(app.inspector.getByLabel("X", { exact: true })).toHaveValue("1");
  await app.menu("File", "Close");
  await page.reload();
  await app.drop({ name: "rain.csv", text: "day,litres\n2026-03-04,1234.5\n" });
  await app.prints("2026-03-04 1.234,5");
  await expect(app.inspector.getByLabel("Page width")).toHaveValue("8.268");
});
