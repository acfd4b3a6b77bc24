// A wizard, from the start page.

import { type Locator, expect } from "@playwright/test";
import type { Designer } from "./designer.js";
import { press } from "./office.js";

export class Wizard {
  readonly dialog: Locator;
  readonly preview: Locator;

  constructor(
    readonly app: Designer,
    name: string,
  ) {
    this.dialog = app.dialog(`${name} Wizard`);
    this.preview = this.dialog.getByRole("region", { name: "Live preview" });
  }

  static async start(app: Designer, name: string): Promise<Wizard> {
    await app.page.getByRole("region", { name: "Wizards" }).getByRole("button", { name }).click();
    return new Wizard(app, name);
  }

  step(name: string): Promise<void> {
    return this.dialog.getByRole("tab", { name }).click();
  }

  /** Makes these the step's only fields. */
  async pick(...fields: string[]): Promise<void> {
    await press(this.dialog, "Remove all");
    for (const field of fields)
      await press(this.dialog.getByRole("region", { name: "Available fields" }), field);
  }

  async addFormula(name: string, text: string): Promise<void> {
    await press(this.dialog, "Add a formula…");
    const workshop = this.app.dialog("Formula Workshop");
    await workshop.getByRole("textbox", { name: "Formula", exact: true }).fill(text);
    await workshop.getByLabel("Name", { exact: true }).fill(name);
    await this.app.page.keyboard.press("Enter");
    await press(workshop, "Done");
    await expect(workshop).toBeHidden();
  }

  async finish(): Promise<void> {
    await press(this.dialog, "Finish");
    await expect(this.app.printed().locator("svg")).toBeVisible();
  }
}
