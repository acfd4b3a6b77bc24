// A new user's invoices, from a connection to Northwind to the PDF. Order 10248 comes to 440.00.

import { choose, expect, press, test as base } from "../support/office.js";
import { pdfPages } from "../support/pdf.js";
import { serve } from "../support/server.js";
import { Wizard } from "../support/wizard.js";

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  server: async ({}, use) => {
    const server = await serve(["--sqlite-dir", process.env.NORTHWIND!]);
    await use(server);
    await server.stop();
  },
});

test("invoices are made from four of Northwind's tables", async ({ office: { ada: app } }) => {
  const wizard = await Wizard.start(app, "Standard");
  await press(wizard.dialog, "Use a database, or several tables…");
  const expert = app.dialog("Database Expert");
  await press(expert, "Manage connections…");
  const connections = app.dialog("Connections");
  await connections.getByLabel("Name", { exact: true }).fill("Northwind");
  await choose(connections, "Type", "SQLite");
  await choose(connections, "File", "northwind.sqlite");
  await press(connections, "Save");
  await expect(connections).toContainText("Saved");
  await press(connections, "Close");
  for (const table of ["Orders", "Customers", "Order Details", "Products"]) {
    await press(expert, table);
    await expect(expert.getByLabel(`Alias of ${table}`)).toBeVisible();
  }
  await press(expert, "OK");
  await expect(expert.getByRole("region", { name: "Links" }).getByRole("listitem")).toHaveCount(3);
  await press(expert, "OK");

  await wizard.dialog.getByLabel("Title").fill("Invoices");
  await wizard.addFormula(
    "Amount",
    "CCur({Order Details.UnitPrice}) * {Order Details.Quantity} * (1 - {Order Details.Discount})",
  );
  await wizard.step("Fields");
  await wizard.pick(
    "Products.ProductName",
    "Order Details.Quantity",
    "Order Details.UnitPrice",
    "@Amount",
  );
  await wizard.step("Groups");
  await wizard.pick("Orders.OrderID");
  await wizard.dialog.getByLabel("Start each outermost group on a new page").check();
  await wizard.step("Group Header");
  await wizard.pick(
    "Customers.CompanyName",
    "Customers.Address",
    "Customers.Region",
    "Customers.Country",
  );
  await wizard.step("Totals");
  await choose(wizard.dialog, "Add a total", "@Amount");
  await wizard.step("Template");
  await wizard.dialog.getByRole("button", { name: "Ledger" }).click();
  await expect(wizard.preview).toContainText("$440.00");
  await wizard.finish();

  await app.prints(
    "10248",
    "Vins et alcools Chevalier",
    "59 rue de l'Abbaye",
    "France",
    "Product Name Quantity Unit Price Amount",
  );
  const pages = pdfPages(await app.exportPdf());
  expect(pages).toHaveLength(831);
  expect(pages[0]).toContain("Total 10248 $440.00");
  expect([pages[1][0], pages[1].includes("Toms Spezialitäten")]).toEqual([
    expect.stringContaining("Invoices"),
    true,
  ]);
  expect(pages[830]).toContain("Grand total $1,265,793.04");
});
