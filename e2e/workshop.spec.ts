// The Formula Workshop: writing, trying, mending, renaming and keeping formulas.

import type { Designer } from "./support/designer.js";
import { expect, test } from "./support/fixtures.js";

const ORDERS = "Item,Price,Units,Discount\nTent,200,2,0.1\nRope,15,0,\nLamp,40,5,0\n";

async function workshop(app: Designer) {
  await app.drop({ name: "Orders.csv", text: ORDERS });
  await expect(app.printed().locator("svg")).toBeVisible();
  await app.menu("Report", "Formula Workshop…");
  const dialog = app.dialog("Formula Workshop");
  const code = dialog.getByRole("textbox", { name: "Formula", exact: true });
  await expect(code).toBeFocused();
  const button = (name: string) => dialog.getByRole("button", { name, exact: true });
  const rename = async (name: string) => {
    await dialog.getByLabel("Name", { exact: true }).fill(name);
    await app.page.keyboard.press("Enter");
  };
  return { dialog, code, button, rename, results: dialog.locator("tbody td:nth-child(2)") };
}

test("a formula is completed, explained and tried as it is typed", async ({ app, page }) => {
  const { dialog, code, results } = await workshop(app);
  await page.keyboard.type("'😀<b>' & totex");
  await page.keyboard.press("Enter");
  await page.keyboard.type("{pri");
  await page.keyboard.press("Tab");
  await page.keyboard.type(", ");
  await expect(dialog.getByRole("status", { name: "Signature" }).locator(".active")).toHaveText(
    "[places]",
  );
  await expect(dialog.locator(".has-error")).toHaveText(")");
  await page.keyboard.type("1");
  await expect(code).toHaveValue("'😀<b>' & ToText({Orders.Price}, 1)");
  await expect(results).toHaveText(['"😀<b>200.0"', '"😀<b>15.0"', '"😀<b>40.0"']);
  await expect(dialog.locator(".is-bracket")).toHaveText(["(", ")"]);

  await page.keyboard.press("Control+/");
  await expect(code).toHaveValue(/^\/\/ '/);
  await page.keyboard.press("Control+z");
  await expect(code).toHaveValue(/^'/);

  await code.fill("formula = ");
  await dialog.getByLabel("Syntax").selectOption({ label: "Basic syntax" });
  await dialog.getByRole("complementary").getByRole("button", { name: "Discount" }).click();
  await expect(results).toHaveText(["0.1", "null", "0"]);
  await dialog.getByLabel("Nulls").selectOption({ label: "Default values for nulls" });
  await expect(results).toHaveText(["0.1", "0", "0"]);
});

test("the null trap is mended with one click, in a selection too", async ({ app }) => {
  const { code, button, results } = await workshop(app);
  await button("Record selection").click();
  await code.fill("{Orders.Discount} = 0 or IsNull({Orders.Discount})");
  await expect(results).toHaveText(["False", "null", "True"]);
  await button("Test for null first").click();
  await expect(code).toHaveValue("IsNull({Orders.Discount}) or {Orders.Discount} = 0");
  await expect(results).toHaveText(["False", "True", "True"]);
  await button("Done").click();
  await expect(app.printed()).not.toContainText("Tent");
  await expect(app.printed()).toContainText("Rope");
});

test("a failure shows its record, calls and variables, and renaming follows the uses", async ({
  app,
}) => {
  const { dialog, code, button, rename, results } = await workshop(app);
  await button("New custom function").click();
  await code.fill("Function (NumberVar total, NumberVar parts)\n  total / parts");
  await dialog.getByLabel("Call to try").fill("Function1(9, 2)");
  await expect(results).toHaveText(["4.5", "4.5", "4.5"]);
  await button("New formula field").click();
  await code.fill(
    "Local StringVar what := {Orders.Item};\nFunction1({Orders.Price}, {Orders.Units})",
  );
  await expect(results).toHaveText(["100", "Failed", "8"]);
  const failure = dialog.getByRole("group", { name: "First failure" });
  await expect(failure).toContainText(
    /Division by zero.*Record 2.*Local total15Local parts0.*Local what"Rope"/,
  );

  await failure.getByRole("button", { name: "Function Function1, line 2" }).click();
  await rename("Mid");
  await expect(dialog.getByRole("alert")).toHaveText("Mid is a word of the formula language.");
  await rename("Each");
  await button("Delete formula").click();
  await expect(dialog.getByRole("alert")).toContainText("is in use: {@Formula 1}, line 2");
  await button("Formula 1").click();
  await expect(code).toHaveValue(/\nEach\(/);
  await button("Delete formula").click();
  await expect(button("Formula 1")).toHaveCount(0);
});

test("text is replaced in every formula, and kept even when it does not compile", async ({
  app,
  page,
}) => {
  const { dialog, code, button, rename } = await workshop(app);
  await code.fill("{Orders.Price} * 1.19");
  await rename("Gross");
  await button("New formula field").click();
  await code.fill("1.19 * (1.19 + 'unfinished");
  await page.keyboard.press("Control+f");
  await dialog.getByLabel("Find", { exact: true }).fill("1.19");
  await dialog.getByLabel("Replace with").fill("1.2");
  await expect(dialog.getByRole("search")).toContainText("3 found");
  await button("Replace").click();
  await expect(dialog.getByRole("search")).toContainText("2 found");
  await button("Replace all").click();
  await button("Done").click();
  await app.saved();

  await page.reload();
  await app.menu("Report", "Formula Workshop…");
  await expect(code).toHaveValue("{Orders.Price} * 1.2");
  await code.fill("0");
  await button("Revert").click();
  await expect(code).toHaveValue("{Orders.Price} * 1.2");
  await button("Formula 1 has an error").click();
  await expect(code).toHaveValue("1.2 * (1.2 + 'unfinished");
});
