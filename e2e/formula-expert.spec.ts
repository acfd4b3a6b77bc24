// The Formula Expert: a formula from a custom function, by filling in a form.

import type { Designer } from "./support/designer.js";
import { expect, press, test } from "./support/office.js";

const PRICE_TAG = `// Writes a price with its tax, between two marks.
Function (NumberVar price, StringVar mark, Optional NumberVar rate := 20,
  Optional DateVar day := Date(2020, 1, 1), Optional BooleanVar hasYear := False)
mark & ToText(price * (100 + rate) / 100, 0) & mark & IIf(hasYear, ToText(day, "yyyy"), "")`;

async function open(app: Designer, name: string, functions: object[]): Promise<void> {
  const fields = [
    { name: "item", type: "string" },
    { name: "price", type: "number" },
  ];
  const report = {
    format: 1,
    tables: [{ name: "t", source: { file: { path: "t.csv" } }, fields }],
    parameters: [{ name: "Rate", type: "number", values: ["10"] }],
    formulas: [{ name: "Label", formula: { text: "{t.item}" } }],
    functions,
  };
  await app.drop(
    { name: `${name}.beryl`, text: JSON.stringify(report) },
    { name: "t.csv", text: "item,price\nTent,200\nRope,50\n" },
  );
  await expect(app.page.getByLabel("Report name")).toHaveValue(name);
}

async function workshop(app: Designer) {
  await app.menu("Report", "Formula Workshop…");
  const shop = app.dialog("Formula Workshop");
  const expert = app.dialog("Formula Expert");
  const argument = (name: string) => expert.getByRole("combobox", { name, exact: true });
  return {
    shop,
    expert,
    argument,
    give: (name: string, label: string) => argument(name).selectOption({ label }),
    code: shop.getByRole("textbox", { name: "Formula", exact: true }),
    results: shop.locator("tbody td:nth-child(2)"),
  };
}

const OWN = [{ name: "PriceTag", formula: { text: PRICE_TAG } }];

test("a form makes the formula, opens it again, and is one step of Undo", async ({ app, page }) => {
  await open(app, "Tags", OWN);
  const { shop, expert, argument, give, code, results } = await workshop(app);
  await press(shop, "Formula Expert");
  await expect(expert).toContainText("OK replaces its text.");
  await press(expert, "PriceTag");
  await expect(expert).toContainText("Writes a price with its tax, between two marks.");
  await expect(expert.getByRole("row", { name: /^rate/ })).toContainText("Number, optional");
  await expect(argument("rate").locator(":checked")).toHaveText("Its default: 20");
  await expect(argument("price").getByRole("option", { name: "item" })).toHaveCount(0);

  await give("price", "price");
  await press(expert, "OK");
  await expect(expert.getByRole("alert")).toHaveText("mark: it needs a value.");
  await give("mark", "A constant");
  await expert.getByLabel("Value of mark").pressSequentially(`"'`);
  await expect(expert.getByRole("alert")).toHaveCount(0);
  await give("rate", "?Rate");
  await give("day", "A constant");
  await expert.getByLabel("Value of day").fill("2024-02-29");
  await give("hasYear", "True");
  const call = `PriceTag({t.price}, """'", {?Rate}, Date(2024, 2, 29), True)`;
  await expect(expert.getByRole("status", { name: "The formula" })).toHaveText(call);
  await expert.getByLabel("Value of mark").press("Enter");
  await expect(expert).toBeHidden();
  await expect(code).toHaveValue(call);
  await expect(results).toHaveText([`"""'220""'2024"`, `"""'55""'2024"`]);

  await press(shop, "Formula Expert");
  await expect(expert).not.toContainText("OK replaces its text.");
  await expect(expert.getByLabel("Value of mark")).toHaveValue(`"'`);
  await expect(expert.getByLabel("Value of day")).toHaveValue("2024-02-29");
  await expect(argument("rate").locator(":checked")).toHaveText("?Rate");
  await give("hasYear", "False");
  await page.keyboard.press("Escape");
  await expect(expert).toBeHidden();
  await expect(code).toHaveValue(call);

  await press(shop, "Done");
  await app.menu("Edit", "Undo Formula Expert");
  await workshop(app);
  await expect(code).toHaveValue("{t.item}");
});

test("a function of the repository is called in Basic syntax, and added with the formula", async ({
  office: { ada: app },
}) => {
  await open(app, "Source", OWN);
  await app.menu("Edit", "Add to Repository…");
  const adding = app.dialog("Add to Repository");
  await adding.getByLabel("What").selectOption("Function PriceTag");
  await press(adding, "Add");
  await expect(adding).toBeHidden();

  await open(app, "Taker", []);
  const { shop, expert, give, code, results } = await workshop(app);
  await shop.getByLabel("Syntax").selectOption({ label: "Basic syntax" });
  await press(shop, "Formula Expert");
  await press(expert, "PriceTag");
  await give("price", "A formula");
  await expert.getByLabel("Value of price").fill("{t.price} * 2");
  await give("mark", "A constant");
  await expert.getByLabel("Value of mark").fill("'");
  await press(expert, "OK");
  await expect(code).toHaveValue(`formula = PriceTag({t.price} * 2, "'")`);
  await expect(results).toHaveText([`"'480'"`, `"'120'"`]);
  const listed = shop.getByRole("navigation").getByRole("button", { name: "PriceTag" });
  await expect(listed).toBeVisible();

  await press(shop, "Done");
  await app.menu("Edit", "Undo Formula Expert");
  await workshop(app);
  await expect(code).toHaveValue("{t.item}");
  await expect(listed).toHaveCount(0);
});
