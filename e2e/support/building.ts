// Steps that tests of columns, styles and samples share.

import { type Locator, expect } from "@playwright/test";
import type { Designer } from "./designer.js";
import { press } from "./office.js";

/** Text on the first page of the preview. */
export function printedText(app: Designer, text: string): Locator {
  return app.printed().getByText(text, { exact: true }).first();
}

/** Chooses from the menu of what is under the pointer. */
export async function contextMenu(app: Designer, on: Locator, item: string): Promise<void> {
  const { x, y } = await app.on(on);
  await app.page.mouse.click(x, y, { button: "right" });
  await app.page.getByRole("menu").locator("span").getByText(item, { exact: true }).click();
}

/** Adds formula fields in the Formula Workshop. */
export async function addFormulas(app: Designer, formulas: Record<string, string>): Promise<void> {
  await app.menu("Report", "Formula Workshop…");
  const workshop = app.dialog("Formula Workshop");
  for (const [name, text] of Object.entries(formulas)) {
    await press(workshop, "New formula field");
    await workshop.getByRole("textbox", { name: "Formula", exact: true }).fill(text);
    await workshop.getByLabel("Name", { exact: true }).fill(name);
    await app.page.keyboard.press("Enter");
  }
  await press(workshop, "Done");
  await expect(workshop).toBeHidden();
}

/** Replaces the words of a text object on the Design tab. */
export async function retype(app: Designer, object: Locator, text: string): Promise<void> {
  const { x, y } = await app.on(object);
  await app.page.mouse.dblclick(x, y);
  await app.page.keyboard.press("Control+a");
  await app.page.keyboard.type(text);
  await app.page.keyboard.press("Escape");
}
