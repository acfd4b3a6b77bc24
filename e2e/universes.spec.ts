// A query, a grid and a universe, each built by hand. Python adds up the sample company's sales for them.

import { Folders, choose, expect, press, state, test } from "./support/office.js";
import { total } from "./support/sales.js";

test("a query is built from a universe's objects, with a prompt and a ranking", async ({
  app,
  page,
  office,
}) => {
  await office.call("POST", "sample-company");
  await app.button("From a database").click();
  await app
    .dialog("Database Expert")
    .locator(".row", { hasText: "Sample company" })
    .and(page.locator(":not([aria-expanded])"))
    .click();
  const panel = app.dialog("Query Panel");
  const object = (name: string) =>
    panel.getByRole("region", { name: "Objects" }).getByRole("button", { name, exact: true });
  await object("Category").dragTo(panel.getByRole("list", { name: "Result objects" }));
  await object("Units").click();
  await object("Country").dragTo(panel.getByRole("group", { name: "Filters, level 1" }));
  await panel.getByLabel("Value", { exact: true }).fill("France");
  await expect(panel.locator("datalist option[value=Canada]")).toHaveCount(1);
  await press(panel, "Prompt for it");
  await press(panel, "Preview");
  const tents = (country: string) =>
    total("Units", `r['Country'] == '${country}' and r['Category'] == 'Tents'`);
  await expect(panel.getByRole("row", { name: "Tents" })).toHaveText(
    `Tents${tents("France").replace(",", "")}`,
  );

  await choose(panel, "Add a filter", "A ranking");
  await panel.getByLabel("Value", { exact: true }).fill("1");
  await choose(panel, "Ranked object", "Category");
  await choose(panel, "Based on", "Revenue");
  await press(panel, "View SQL");
  await expect(panel.getByRole("group", { name: "SQL" })).toContainText(/RANK\(\).*France/is);
  await press(panel, "OK");
  await expect(panel).toBeHidden();
  await app.button("OK").click();
  await app.dragField("Category", await app.at("Details", 0.5));
  await app.dragField("Units", await app.at("Details", 3));
  await app.view("Preview");
  await app.prints("Category Units", `Tents ${tents("France")}`);
  await app.explorer.getByLabel("Country", { exact: true }).fill("Canada");
  await page.keyboard.press("Enter");
  await app.prints(
    `Tents ${total("Units", "r['Country'] in ('France', 'Canada') and r['Category'] == 'Tents'")}`,
  );
});

test("a query is filtered by a subquery, and combined with others", async ({
  app,
  page,
  office,
}) => {
  await office.call("POST", "sample-company");
  await app.button("From a database").click();
  await app
    .dialog("Database Expert")
    .locator(".row", { hasText: "Sample company" })
    .and(page.locator(":not([aria-expanded])"))
    .click();
  const panel = app.dialog("Query Panel");
  const objects = panel.getByRole("region", { name: "Objects" });
  const filter = async (level: number, object: string, value: string) => {
    await choose(
      panel.getByRole("group", { name: `Filters, level ${level}` }),
      "Add a filter",
      object,
    );
    await panel.getByLabel("Value", { exact: true }).fill(value);
  };
  const units = (country: string) => total("Units", `r['Country'] == '${country}'`);
  const gives = async (...countries: string[]) => {
    await press(panel, "Preview");
    await expect(panel.getByRole("cell")).toHaveText(
      countries.flatMap((country) => [country, units(country).replace(",", "")]),
    );
  };
  await press(objects, "Country");
  await press(objects, "Units");
  await choose(panel, "Add a filter", "A subquery");
  await choose(panel, "Object", "Country");
  await choose(panel, "Values of", "Country");
  await filter(2, "Region", "Isère");
  await gives("France");

  await press(panel, "Combine with another");
  await filter(1, "Country", "Chile");
  await gives("Chile", "France");
  await press(panel, "Combine with another");
  await filter(1, "Country", "France");
  await choose(panel, "Combined by", "Intersect");
  await gives("France");
  await choose(panel, "Combined by", "Minus");
  await gives("Chile");

  await press(objects, "Revenue");
  await press(panel, "OK");
  await expect(panel.getByRole("alert")).toContainText(
    "Query 3 must have as many results as the first",
  );
  await press(panel.getByRole("listitem", { name: "Revenue" }), "Remove");
  await press(panel, "OK");
  await expect(panel).toBeHidden();
  await app.button("OK").click();
  for (const field of ["Country", "Units"])
    await app.explorer.getByRole("button", { name: field, exact: true }).dblclick();
  await app.view("Preview");
  await expect.poll(() => app.lines()).toEqual(["Country Units", `Chile ${units("Chile")}`]);
});

test("a grid is built, drilled, pivoted, and read offline", async ({
  app,
  page,
  office,
  context,
}) => {
  await office.call("POST", "sample-company");
  await app.button(/^OLAP A grid/).click();
  const expert = app.dialog("OLAP Expert");
  const item = (name: string) => expert.getByRole("listitem", { name, exact: true });
  await choose(expert, "Add a measure", "Revenue");
  await press(
    expert.getByRole("region", { name: "Measures" }).getByRole("listitem").first(),
    "Remove",
  );
  await expect(expert.getByRole("region", { name: "Live preview" })).toContainText(
    total("Revenue"),
  );
  await choose(expert, "Add a dimension", "Goods");
  await choose(item("Place"), "Place", "Slice");
  await item("Place").getByTitle("Select members").click();
  await press(item("Place"), "Members of Europe");
  await item("Place").getByLabel("France", { exact: true }).check();
  await press(expert, "OK");

  const revenue = (where: string) =>
    ["", "2024", "2025"].map((year) =>
      total(
        "Revenue",
        `r['Country'] == 'France' and r['Order Date'].startswith('${year}') and ${where}`,
      ),
    );
  await app.prints(
    "Place: All › Europe › France",
    "Goods All 2024 2025",
    `All ${revenue("True").join(" ")}`,
  );
  const label = (tip: string) =>
    app
      .printed()
      .locator("rect")
      .filter({ hasText: new RegExp(`^${tip}$`) });
  await label("Goods: All › Tents").dblclick();
  await app.prints(`Ridge 3 Tent ${revenue("r['Product'] == 'Ridge 3 Tent'").join(" ")}`);
  await label("Goods: All › Tents").dblclick();
  await expect(app.printed()).not.toContainText("Ridge 3 Tent");

  const command = async (tip: string, name: string) => {
    await label(tip).click({ button: "right" });
    await page.getByRole("menuitem", { name, exact: true }).click();
  };
  const [all, , last] = revenue("r['Category'] == 'Tents'");
  await command("Time: All › 2024", "Hide Here");
  await app.prints(`Tents ${all} ${last}`);
  await command("Time: All › 2025", "Sort by This, Largest First");
  await app.prints(`All ${revenue("True")[0]} ${revenue("True")[2]}`, `Tents ${all} ${last}`);
  await command("Time: All", "Pivot");
  await expect
    .poll(async () => (await app.lines()).join("\n"))
    .toContain(`2025 ${revenue("True")[2]} ${last}`);

  await app.saved();
  await page.evaluate(() => navigator.serviceWorker.ready);
  await context.setOffline(true);
  await page.reload();
  await app.view("Preview");
  await expect(app.printed()).toContainText(last!);
});

test("an administrator describes a database, and a rule holds for someone else", async ({
  app,
  office,
}) => {
  await office.call("POST", "sample-company");
  await app.button("Blank report").click();
  await app.menu("Database", "Universes…");
  const editor = app.dialog("Universes");
  const tab = (name: string) => editor.getByRole("tab", { name }).click();
  await editor.getByLabel("Name", { exact: true }).fill("Stock");
  await choose(editor, "Database", "Sample company");
  await choose(editor, "Add a table", "products");
  await press(editor, "Make a class");
  await choose(editor, "Add a table", "order_lines");
  await expect(editor.getByRole("listitem", { name: "order_lines" })).toBeVisible();
  await tab("Joins");
  await press(editor, "Add a join");
  await press(editor, "Save");
  await expect(editor.getByRole("alert")).toContainText("join");
  await choose(editor, "Many", "order_lines");
  await choose(editor, "One", "products");
  await choose(editor, "Column of the many", "Product ID");
  await choose(editor, "Column of the one", "Product ID");
  await tab("Objects");
  await choose(editor, "Add an object", "order_lines.Quantity");
  const quantity = editor.getByRole("listitem", { name: "Quantity" });
  await choose(quantity, "Role", "Measure: sum");
  await quantity.getByLabel("SQL").fill("{order_lines.Quantity} + nothing");
  await press(editor, "Save and check");
  await expect(editor.getByRole("alert")).toContainText(/Quantity: .*nothing/);
  await quantity.getByLabel("SQL").fill("{order_lines.Quantity}");
  await tab("Rules");
  await press(editor, "Add a row rule");
  await choose(editor, "Table", "products");
  await editor.getByLabel("Condition").fill("{products.Category} = 'Packs'");
  await press(editor, "Save and check");
  await expect(editor.getByText("The database accepts 8 objects.")).toBeVisible();

  const bo = await office.editor("Bo");
  await bo.button("From a database").click();
  await bo.button("Stock").click();
  await bo.button("Quantity").click();
  await press(bo.dialog("Query Panel"), "Preview");
  await expect(bo.dialog("Query Panel").getByRole("cell")).toHaveText([
    total("Units", "r['Category'] == 'Packs'").replace(",", ""),
  ]);

  // The rows that he saves with a report are not passed off as all there are.
  await press(bo.dialog("Query Panel"), "OK");
  await expect(bo.dialog("Query Panel")).toBeHidden();
  await bo.button("OK").click();
  await bo.explorer.getByRole("button", { name: "Quantity", exact: true }).dblclick();
  await bo.view("Preview");
  await bo.prints(`${total("Units", "r['Category'] == 'Packs'")}.00`);
  await bo.page.keyboard.press("Control+s");
  await new Folders(bo.page).saveAs("Units");
  await expect(state(bo)).toHaveText("Version 1");

  await app.page.keyboard.press("Escape");
  await expect(editor).toBeHidden();
  const folders = await Folders.open(app);
  await folders.go("Public");
  await folders.item("Units").dblclick();
  await app.view("Preview");
  await expect(app.page.getByText("the universe shows fewer rows than it shows you")).toBeVisible();
  await app.button("Refresh").click();
  await app.prints(`${total("Units")}.00`);
});

test("the sample grid prints from its saved cells", async ({ app }) => {
  await app.openSample("OLAP Sales");
  await expect(app.printed()).toContainText(
    total("Revenue", "r['Country'] == 'France'").slice(0, -4),
  );
  await expect(app.statusBar).toContainText("No problems");
});
