// axe-core on each screen in both themes, and a report made with the keyboard alone.

import type { Locator, Page } from "@playwright/test";
import { audit } from "./support/audit.js";
import { expect, press, test } from "./support/office.js";
import { pdfPages } from "./support/pdf.js";
import { total } from "./support/sales.js";
import { Wizard } from "./support/wizard.js";

/** Audits the dialog that is open, on each of its tabs, and closes it. */
async function auditDialog(page: Page, name: string): Promise<void> {
  const dialog = page.getByRole("dialog").last();
  await expect(dialog).toBeVisible();
  await audit(page, name);
  for (const tab of (await dialog.getByRole("tab", { disabled: false }).all()).slice(1)) {
    await tab.click();
    await audit(page, `${name}, ${await tab.textContent()}`);
  }
  await press(dialog, "Close dialog");
}

test("the start page and the designer have no serious finding", async ({ app, page }) => {
  await audit(page, "Start page");
  await app.openSample("Top Customers");
  await audit(page, "Preview");
  await app.view("Split");
  await page.locator(".sheet .object").last().click();
  await audit(page, "Split view");
  await app.button("Format").click();
  await audit(page, "A menu");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Control+k");
  await audit(page, "Palette");
  await page.keyboard.press("Escape");
  await app.menu("File", "New Blank Report");
  await audit(page, "Design, with two reports open");
});

const DIALOGS = {
  File: [
    "Open from Folders…",
    "Workbench…",
    "Export…",
    "Share…",
    "Schedules…",
    "Page Setup…",
    "Options…",
    "Account…",
    "People…",
  ],
  Insert: ["OLAP Grid…", "Summary…", "Running Total…", "Parameter…", "Subreport…"],
  Database: ["Database Expert…", "Connections…", "Universes…"],
  Report: [
    "Data Source…",
    "Select Expert…",
    "Group Expert…",
    "Group Sort Expert…",
    "Record Sort Expert…",
    "Section Expert…",
    "Formula Workshop…",
    "Alerts…",
    "Languages…",
    "Standard Wizard…",
    "Cross-Tab Wizard…",
    "Mailing Label Wizard…",
    "Template Expert…",
    "Check Accessibility…",
  ],
};

for (const [menu, items] of Object.entries(DIALOGS)) {
  test(`the dialogs of the ${menu} menu have no serious finding`, async ({ app, page, office }) => {
    await office.call("POST", "sample-company");
    await app.openSample("Sales by Region");
    for (const item of items) {
      await app.menu(menu, item);
      await auditDialog(page, item);
    }
  });
}

for (const [sample, object] of [
  ["Sales Crosstab", "Cross-Tab"],
  ["Chart Gallery", "Bar chart"],
  ["Sales Map", "Map"],
] as const) {
  test(`the expert of a ${object} has no serious finding`, async ({ app, page }) => {
    await app.openSample(sample);
    await app.explorer.getByRole("tab", { name: "Report" }).click();
    await app.explorer.getByRole("button", { name: object }).first().click();
    await page.keyboard.press("F2");
    await auditDialog(page, object);
  });
}

test("the viewer has no serious finding, on a phone too", async ({ app, page }) => {
  await app.openSample("Sales by Region");
  await app.menu("File", "Share…");
  await app.dialog("Share").getByRole("tab").last().click();
  await page.goto(await app.dialog("Share").getByRole("textbox").first().inputValue());
  await expect(app.printed().locator("svg")).toBeVisible();
  await audit(page, "Viewer");
  await page.setViewportSize({ width: 390, height: 800 });
  await audit(page, "Viewer on a phone");
});

test("the preview is read in the reading order", async ({ app }) => {
  await app.drop({ name: "fruit.csv", text: "name,origin\nQuince,Izmir\nMedlar,Kent\n" });
  await expect(app.printed()).toContainText("Quince Izmir");
  await app.printed().getByText("Izmir").click();
  await app.set("Reading order", "1");
  await expect(app.printed()).toContainText(/Izmir\s*Quince\s*Kent\s*Medlar/);
});

test("the sample invoice's address is read whole, before the details beside it", async ({
  app,
}) => {
  await app.openSample("Single Invoice");
  await expect(app.printed()).toContainText(
    /BILL TO\s*Sentier Sports\s*37 avenue de la Gare.*France\s*Invoice number\s*10001\s*Date/,
  );
});

test("a report is made, changed and exported with the keyboard alone", async ({ app, page }) => {
  const keys = page.keyboard;
  const reach = async (target: Locator, key = "Tab") => {
    await expect(target).toBeVisible();
    for (
      let presses = 0;
      !(await target.evaluate((it) => it === document.activeElement));
      presses++
    ) {
      expect(presses, `${target.toString()} is out of the keyboard's reach`).toBeLessThan(150);
      await keys.press(key);
    }
  };
  const use = async (target: Locator, key = "Tab") => {
    await reach(target, key);
    await keys.press("Enter");
  };
  const command = async (name: string) => {
    await keys.press("Control+k");
    await keys.type(name);
    await keys.press("Enter");
  };
  const { dialog } = new Wizard(app, "Standard");
  await use(
    page.getByRole("region", { name: "Wizards" }).getByRole("button", { name: "Standard" }),
  );
  await use(dialog.getByRole("button", { name: /^sales/ }));
  await expect(dialog.getByLabel("Title")).toBeVisible();
  await use(dialog.getByRole("tab", { name: "Groups" }));
  await use(dialog.getByRole("button", { name: "Category", exact: true }));
  await use(dialog.getByRole("tab", { name: "Totals" }), "Shift+Tab");
  await reach(dialog.getByLabel("Add a total"));
  await keys.type("Q");
  await use(dialog.getByRole("button", { name: "Finish" }));
  await expect(app.printed().locator("svg")).toBeVisible();

  await command("Design");
  await use(app.explorer.getByRole("tab", { name: "Report" }));
  await use(app.explorer.getByRole("button", { name: "Grand total" }));
  await keys.press("F2");
  await keys.press("Control+a");
  await keys.type("All units");
  await keys.press("Control+Enter");
  const pdf = await app.download(() => keys.press("Control+e"));
  expect(pdfPages(pdf.path).at(-1)).toContain(`All units ${total("Units")}`);
});
