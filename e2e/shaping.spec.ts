// Each expert that shapes the data, driven on eight orders whose totals can be checked by eye.

import type { Locator } from "@playwright/test";
import type { Designer } from "./support/designer.js";
import { expect, test } from "./support/fixtures.js";
import { pdfPages } from "./support/pdf.js";

const ORDERS = `Region,City,Units
West,Reno,40
East,Troy,10
West,Napa,25
North,Erie,5
East,Rye,30
South,Waco,20
West,Reno,60
East,Troy,10
`;

const field = (within: Locator, label: string): Locator =>
  within.getByLabel(label, { exact: true });
const choose = (within: Locator, label: string, option: string): Promise<unknown> =>
  field(within, label).last().selectOption({ label: option });

async function accept(app: Designer, dialog: Locator, button = "OK"): Promise<void> {
  await dialog.getByRole("button", { name: button, exact: true }).click();
  await expect(dialog).toBeHidden();
  await app.saved();
}

async function open(app: Designer, menu: string, item: string, title = item): Promise<Locator> {
  await app.menu(menu, `${item}…`);
  return app.page.getByRole("dialog", { name: title, exact: true });
}

async function groupByRegion(app: Designer): Promise<void> {
  const groups = await open(app, "Report", "Group Expert");
  await groups.getByRole("button", { name: "Region", exact: true }).click();
  await accept(app, groups);
  await accept(app, await open(app, "Insert", "Summary", "Insert Summary"), "Insert");
  await app.prints("Total West 125", "Grand total 200");
}

async function hideDetails(app: Designer): Promise<void> {
  await app.view("Design");
  await app.click(await app.at("Details", -0.15));
  await app.menu("Format", "Hide Section (Drill-Down OK)");
  await app.view("Preview");
}

test.beforeEach(async ({ app }) => {
  await app.drop({ name: "orders.csv", text: ORDERS });
  await app.prints("West Reno 40");
});

test("top N, percentages and group selection, which undo and reload", async ({ app, page }) => {
  await groupByRegion(app);
  await hideDetails(app);
  const sort = await open(app, "Report", "Group Sort Expert");
  await choose(sort, "Show groups", "Top N");
  await field(sort, "N").fill("2");
  await field(sort, "Name of the rest").fill("Elsewhere");
  await accept(app, sort);
  await app.prints(
    "West",
    "Total West 125",
    "East",
    "Total East 50",
    "Elsewhere",
    "Total Elsewhere 25",
    "Grand total 200",
  );

  const share = await open(app, "Insert", "Summary", "Insert Summary");
  await choose(share, "Show as", "A percentage of the grand total");
  await accept(app, share, "Insert");
  await app.prints("Total West 125", "Share of West 62.5%");

  const select = await open(app, "Report", "Select Expert");
  await select.getByRole("tab", { name: "Groups" }).click();
  await field(select, "Field").first().selectOption({ label: "Sum of Units, by Region" });
  await field(select, "Comparison").first().selectOption({ label: "is less than" });
  await field(select, "Value").first().fill("100");
  await expect(select.locator(".formula-text")).toHaveText(
    "Sum({orders.Units}, {orders.Region}) < 100",
  );
  await accept(app, select);
  await app.prints("Region City Units", "East", "Total East 50");

  await app.printed().getByText("200", { exact: true }).click();
  await page.keyboard.press("F2");
  await choose(app.dialog("Edit Summary"), "Takes in", "Only the groups shown");
  await accept(app, app.dialog("Edit Summary"));
  await app.prints("Total shown 75");
  await page.keyboard.press("Control+z");
  await app.prints("Grand total 200");
  await page.keyboard.press("Control+y");
  await app.saved();
  await page.reload();
  await app.view("Preview");
  await app.prints("Total Elsewhere 25", "Share of Elsewhere 12.5%", "Total shown 75");
});

test("specified order, named by the user", async ({ app }) => {
  await groupByRegion(app);
  const groups = await open(app, "Report", "Group Expert");
  await choose(groups, "Order", "Specified order");
  await groups.getByRole("button", { name: "Add named group" }).click();
  await groups.getByRole("button", { name: "OK" }).click();
  await expect(groups.getByRole("alert")).toContainText("needs a name and a condition");
  await field(groups, "Group name").fill("Coasts");
  await choose(groups, "Comparison", "is like (with * and ?)");
  await field(groups, "Value").fill("*st");
  await choose(groups, "The rest", "stay in their own groups");
  await accept(app, groups);
  await app.prints("Total Coasts 175", "North", "North Erie 5");
});

test("a hierarchy, with totals across it", async ({ app }) => {
  await app.drop({
    name: "staff.csv",
    text: "Name,Boss,Pay\nCy,Bo,1\nAl,,100\nBo,Al,10\nDi,Al,20\n",
  });
  await app.prints("Cy Bo 1");
  const groups = await open(app, "Report", "Group Expert");
  await groups.getByRole("button", { name: "Name", exact: true }).click();
  await groups.getByText("Name, locale, order by formula, hierarchy").click();
  await choose(groups, "Parent field", "Boss");
  await field(groups, "Name formula").fill("UpperCase({staff.Nme})");
  await groups.getByRole("button", { name: "OK" }).click();
  await expect(groups.getByRole("alert")).toContainText("Did you mean {staff.Name}?");
  await field(groups, "Name formula").fill("UpperCase({staff.Name})");
  await accept(app, groups);
  const summary = await open(app, "Insert", "Summary", "Insert Summary");
  await choose(summary, "Takes in", "Across the hierarchy");
  await accept(app, summary, "Insert");
  await expect
    .poll(async () => (await app.lines()).filter((line) => line.startsWith("Total")))
    .toEqual(["Total CY 1", "Total BO 11", "Total DI 20", "Total AL 131"]);
  const lefts = await Promise.all(
    ["AL", "BO", "CY"].map(
      async (name) =>
        (await app.printed().getByText(name, { exact: true }).first().boundingBox())!.x,
    ),
  );
  expect(lefts[0]! < lefts[1]! && lefts[1]! < lefts[2]!).toBe(true);
});

test("a running total on a condition, reset by group, and explained", async ({ app, page }) => {
  await groupByRegion(app);
  const total = await open(app, "Insert", "Running Total");
  await field(total, "Name").fill("Large");
  await total.getByRole("combobox", { name: "Evaluate" }).selectOption({ label: "On a condition" });
  const evaluate = total.getByRole("group", { name: "Evaluate" });
  await choose(evaluate, "Field", "Units");
  await choose(evaluate, "Comparison", "is greater than");
  await field(evaluate, "Value").fill("25");
  await total
    .getByRole("combobox", { name: "Reset" })
    .selectOption({ label: "On change of group #1: Region" });
  await accept(app, total);
  await app.printed().getByText("Waco").click();
  await choose(app.inspector, "Field", "#Large");
  await app.prints("West", "West 40 40", "West 40 25", "West 100 60");

  await app.printed().getByText("100", { exact: true }).click({ button: "right" });
  await page.getByRole("menuitem", { name: "Explain This Value" }).click();
  await expect(app.dialog("Explain This Value").locator("tbody td:last-child")).toHaveText([
    "40",
    "60",
  ]);
});

test("drill-down opens tabs, with a way back, and exports what it shows", async ({ app, page }) => {
  await groupByRegion(app);
  await hideDetails(app);
  await app.prints("East", "Total East 50");
  await app.printed().getByText("125").dblclick();
  await app.prints("West", "West Reno 40", "West Napa 25", "West Reno 60", "Total West 125");
  await expect(page.getByRole("tab", { name: "West" })).toHaveAttribute("aria-selected", "true");
  await expect(app.explorer).toContainText("There are no groups in this view.");
  const text = pdfPages(await app.exportPdf())
    .flat()
    .join("\n");
  expect([text.includes("Napa"), text.includes("East")]).toEqual([true, false]);
  await page
    .getByRole("navigation", { name: "Drill-down" })
    .getByRole("button", { name: "Whole report" })
    .click();
  await app.prints("East", "Total East 50");
  await app.explorer.getByRole("button", { name: /^East/ }).hover();
  await app.button("Drill down into East").click();
  await app.prints("East Troy 10", "East Rye 30");
  await app.button("Close East").click();
  await page.getByRole("tab", { name: "West" }).click();
  await app.prints("West Napa 25");
});

test("a heading sorts when it is clicked", async ({ app }) => {
  const heading = app.printed().getByText("Units", { exact: true });
  await heading.click();
  await choose(app.inspector, "Click sorts by", "Units");
  await heading.click();
  await app.prints("Region City Units", "North Erie 5");
  await heading.click();
  await app.prints("Region City Units", "West Reno 60");
});

test("cascading and range parameters apply at once, offline", async ({ app, page, context }) => {
  for (const name of ["Region", "City"]) {
    const parameter = await open(app, "Insert", "Parameter");
    await field(parameter, "Name").fill(name);
    await choose(parameter, "List of values", "Dynamic: the values of a field");
    await choose(parameter, "Values from", name);
    if (name === "City") {
      await choose(parameter, "Cascades from", "Region");
      await parameter.getByLabel("Several values").check();
      await parameter.getByLabel("Optional").check();
    }
    await accept(app, parameter);
  }
  const units = await open(app, "Insert", "Parameter");
  await field(units, "Name").fill("Units");
  await choose(units, "Type", "Number");
  await units.getByLabel("Ranges").check();
  await field(units, "Default from").fill("1");
  await field(units, "Greatest").fill("99");
  await accept(app, units);

  const select = await open(app, "Report", "Select Expert");
  for (const name of ["Region", "City", "Units"]) {
    await select.getByRole("button", { name: "Add condition" }).click();
    await choose(select, "Field", name);
    await field(select, "Value").last().fill(`{?${name}}`);
  }
  await accept(app, select);
  await context.setOffline(true);
  await page
    .getByRole("alert")
    .filter({ hasText: "This report needs a value for “Region”." })
    .getByRole("button")
    .click();
  await choose(app.dialog("Parameter Values"), "Region", "West");
  await accept(app, app.dialog("Parameter Values"), "Done");
  await app.prints("Region City Units", "West Reno 40", "West Napa 25", "West Reno 60");

  const panel = page.getByRole("region", { name: "Parameters" });
  await expect(field(panel, "City").getByRole("option")).toHaveText([
    "Add a value…",
    "Napa",
    "Reno",
  ]);
  await choose(panel, "City", "Reno");
  await app.prints("West Reno 40", "West Reno 60");
  await field(panel, "Units to").fill("100");
  await page.keyboard.press("Enter");
  await expect(panel.getByRole("alert")).toContainText(
    "“100” is not allowed. It takes a number such as 1234.5, at most 99",
  );
  await field(panel, "Units to").fill("30");
  await page.keyboard.press("Enter");
  await choose(panel, "Region", "East");
  await app.prints("Region City Units", "East Troy 10", "East Rye 30", "East Troy 10");
});

test("an alert shows its message and its records", async ({ app, page }) => {
  const alerts = await open(app, "Report", "Alerts", "Report Alerts");
  await alerts.getByRole("button", { name: "New alert…" }).click();
  const alert = page.getByRole("dialog", { name: "Alert", exact: true });
  await field(alert, "Name").fill("Small");
  await field(alert, "Message formula").fill('{orders.City} & " ordered little"');
  await choose(alert, "Field", "Units");
  await choose(alert, "Comparison", "is less than or equal to");
  await field(alert, "Value").fill("10");
  await accept(app, alert);
  await expect(alerts).toContainText("3 records · Troy ordered little");
  await accept(app, alerts, "Done");
  await page
    .getByRole("status", { name: "Report alert" })
    .getByRole("button", { name: "View Records" })
    .click();
  await app.prints("Region City Units", "East Troy 10", "North Erie 5", "East Troy 10");
});

test("a linked subreport on its own file is edited in a tab, saved, re-imported and opened on demand", async ({
  app,
  page,
}) => {
  await groupByRegion(app);
  await app.printed().getByText("125").click();
  const insert = await open(app, "Insert", "Subreport", "Insert Subreport");
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    insert.getByRole("button", { name: "Another data file…" }).click(),
  ]);
  // It has the name of the main report's file, whose rows must stay.
  await chooser.setFiles({
    name: "orders.csv",
    mimeType: "text/csv",
    buffer: Buffer.from("Region,Agent,Calls\nWest,Kim,3\nEast,Lou,4\nWest,Max,9\n"),
  });
  await expect(field(insert, "Name")).toHaveValue("orders_2");
  await field(insert, "Name").fill("Agents");
  await insert.getByRole("button", { name: "Add link" }).click();
  await accept(app, insert, "Insert");
  await app.prints(
    "Total West 125",
    "Region Agent Calls",
    "West Kim 3",
    "West Max 9",
    "Grand total 200",
  );

  // Undo brings back rows that a file of the same name has since replaced.
  await app.menu("Edit", "Delete");
  const again = await open(app, "Insert", "Subreport", "Insert Subreport");
  const [second] = await Promise.all([
    page.waitForEvent("filechooser"),
    again.getByRole("button", { name: "Another data file…" }).click(),
  ]);
  await second.setFiles({
    name: "orders.csv",
    mimeType: "text/csv",
    buffer: Buffer.from("Region,Agent,Calls\nWest,Ned,1\n"),
  });
  await expect(field(again, "Name")).toHaveValue("orders_2");
  await accept(app, again, "Cancel");
  await app.button("Undo").click();
  await app.prints("West Kim 3", "West Max 9");

  const saved = await app.download(() => app.menu("Edit", "Save Subreport as a Report"));
  await app.menu("Edit", "Edit Subreport");
  await expect(page.getByRole("tab", { name: "Agents" })).toHaveAttribute("aria-selected", "true");
  await accept(app, await open(app, "Insert", "Summary", "Insert Summary"), "Insert");
  await page.reload();
  await app.view("Preview");
  await app.prints("West Max 9", "Grand total 12", "Grand total 200");

  await app.printed().getByText("Max").click();
  const options = await open(app, "Edit", "Subreport Links and Options", "Subreport");
  await app.choose(saved.path, () =>
    options.getByRole("button", { name: "Choose a report file…" }).click(),
  );
  await expect(options).toContainText("From Agents.berylz");
  await options.getByLabel("On demand").check();
  await accept(app, options);
  await app.prints("Total East 50", "Agents");
  await app.printed().getByText("Agents").first().click();
  await expect.poll(() => app.lines()).toEqual(["Region Agent Calls", "East Lou 4"]);
});

test("a formula is explained with its inputs filled in", async ({ app, page }) => {
  await app.menu("File", "Start Page");
  await app.openSample("Sales by Region");
  await app.printed().locator("[data-object='11']").first().click({ button: "right" });
  await page.getByRole("menuitem", { name: "Explain This Value" }).click();
  const filled = await app.dialog("Explain This Value").getByLabel("With its inputs").innerText();
  const [quantity, price, discount] = /^Round\((\d+) \* \$([\d.]+) \* \(1 - ([\d.]+)\), 2\)$/
    .exec(filled)!
    .slice(1)
    .map(Number);
  const shown = await app.printed().locator("[data-object='11']").first().textContent();
  expect(Number(shown!.replace(/[$,]/g, ""))).toBeCloseTo(quantity! * price! * (1 - discount!), 2);
});

test("a running balance inside a subreport is explained, and its formulas are tried on linked records", async ({
  app,
  page,
}) => {
  await app.menu("File", "Start Page");
  await app.openSample("Customer Statements");
  await app.printed().getByText("$4,741.90").nth(1).click({ button: "right" });
  await page.getByRole("menuitem", { name: "Explain This Value" }).click();
  // Customer 122's first three orders in orders.csv, of which the last is unpaid.
  const explained = app.dialog("Explain This Value");
  await expect(explained.locator("summary")).toContainText("#Balance$4741.90");
  await expect(explained.locator("tbody td:last-child")).toHaveText([/^0/, /^0/, /^4741.9/]);
  await app.button("Close dialog").click();
  await app.printed().getByText("$4,741.90").last().click({ button: "right" });
  await page.getByRole("menuitem", { name: "Explain This Value" }).click();
  await expect(explained.locator("p.explained")).toContainText("due$4741.90");
  await app.button("Close dialog").click();
  await app.printed().getByText("Freight").click();
  await app.menu("Edit", "Edit Subreport");
  await app.menu("Report", "Formula Workshop…");
  await expect(app.dialog("Formula Workshop").getByRole("table")).toContainText("1838.5");
});
