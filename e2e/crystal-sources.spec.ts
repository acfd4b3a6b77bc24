// What a Crystal shop reads: SQL Server, played by its stand-in; Access files; and linked Commands.

import { readFileSync } from "node:fs";
import type { Locator } from "@playwright/test";
import { pdfPages } from "./support/pdf.js";
import { expect, test, withDatabase } from "./support/postgres.js";

const ACCESS = "crates/data/tests/data/files/shop.mdb";

const inside = (dialog: Locator, name: string) => dialog.getByRole("button", { name, exact: true });

function area(...contents: object[]): object {
  const objects = contents.map((content, at) => ({
    content,
    format: { can_grow: true },
    bounds: { left: at * 3000, top: 0, width: 2900, height: 270 },
  }));
  return { sections: [{ height: 270, objects }] };
}

function table(name: string, source: object, fields: Record<string, string>): object {
  return { name, source, fields: Object.entries(fields).map(([name, type]) => ({ name, type })) };
}

test("an administrator connects to SQL Server, is warned, and runs a script", async ({
  app,
  page,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  await page.reload();
  await withDatabase("sqlserver", async (url) => {
    await app.button("From a database").click();
    await app.button("Manage connections…").click();
    const connections = app.dialog("Connections");
    await connections.getByLabel("Type").selectOption("Microsoft SQL Server");
    const settings = {
      Name: "Ledger",
      Host: `${url.hostname},${url.port}`,
      Database: "beryl",
      User: "CORP\\ann",
      Password: "outdated",
    };
    for (const [label, text] of Object.entries(settings))
      await connections.getByLabel(label, { exact: true }).fill(text);
    await app.button("Test").click();
    await expect(connections.getByRole("alert")).toContainText("Login failed");
    await connections.getByLabel("Password").fill(url.password);
    await app.button("Save").click();
    await expect(connections).toContainText("Saved");
    await inside(connections, "Shop").click();
    await app.button("Test").click();
    await expect(connections).toContainText(
      "This login can change data, such as the table customers.",
    );
    await page.screenshot({ path: test.info().outputPath("warning.png") });
    await inside(connections, "Ledger").click();
    await expect(connections).not.toContainText("can change data");
    await page.screenshot({ path: test.info().outputPath("ledger.png") });
    await inside(connections, "Close").click();

    const expert = app.dialog("Database Expert");
    await expert.getByText("Ledger", { exact: true }).click();
    await app.button("Add Command…").first().click();
    const command = app.dialog("Command");
    await command.getByLabel("SQL").fill("SELECT id FROM a DELETE FROM a COMMIT");
    await inside(command, "OK").click();
    await expect(command.getByRole("alert")).toContainText("has DELETE FROM a");
    await command.getByLabel("SQL").fill(`SET NOCOUNT ON;
      CREATE TABLE #t (name nvarchar(20), owed money);
      INSERT INTO #t VALUES (N'Alder', 12.5), (N'Birch', 7);
      SELECT name, owed FROM #t WHERE name LIKE N'%{?Part}%'`);
    await command.getByLabel("Value of Part").fill("lde");
    await inside(command, "OK").click();
    await expect(expert.getByLabel("Alias of Command")).toBeVisible();
    await app.button("OK").click();
    for (const name of ["name", "owed"])
      await app.explorer.getByRole("button", { name, exact: true }).dblclick();
    await app.view("Preview");
    await expect(app.printed()).toContainText(/Alder\s*\$12\.50/);
    await expect(app.statusBar).toContainText("1 record");
  });

  await app.menu("Database", "Refresh Report Data");
  await expect(page.getByRole("alert")).toContainText("cannot be reached");
  await expect(app.printed()).toContainText("Alder");
});

test("a subreport's Command takes a linked field, offline too", async ({
  app,
  page,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  await page.reload();
  const sql = "SELECT id FROM orders WHERE buyer = {?Buyer} ORDER BY id DESC";
  const report = {
    tables: [table("o", { command: { connection: "Shop", sql } }, { id: "number" })],
    parameters: [{ name: "Buyer", type: "number" }],
    details: area({ field: "{o.id}" }),
  };
  const links = [{ field: "{c.id}", parameter: "Buyer" }];
  const customers = { table: { connection: "Shop", name: "customers" } };
  const definition = {
    format: 1,
    tables: [table("c", customers, { id: "number", name: "string" })],
    details: area({ field: "{c.name}" }, { subreport: { name: "Orders", links, report } }),
  };
  await app.drop({ name: "orders.beryl", text: JSON.stringify(definition) });
  await app.view("Preview");
  await app.prints("Alder Cycles 11.00", "10.00", "Birch & Sons 12.00", "Cedar Ltd");

  shop.sql(
    "INSERT INTO customers VALUES (4, 'Dogwood', '', 0); INSERT INTO orders VALUES (13, 4, NULL)",
  );
  await app.menu("Database", "Refresh Report Data");
  await expect(app.printed()).toContainText(/Dogwood\s*13/);
  // The rows print a moment before they are stored, and only then is the refresh a step to undo.
  await expect(app.statusBar.getByRole("button", { name: "Refresh data" })).toBeEnabled();
  await page.keyboard.press("Control+z");
  await expect(app.printed()).not.toContainText("Dogwood");
  await page.keyboard.press("Control+y");
  await expect(app.printed()).toContainText("Dogwood");
  await app.saved();

  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await page.waitForLoadState("networkidle");
  await server.stop();
  await page.reload();
  await app.view("Preview");
  await expect(app.printed()).toContainText(/Dogwood\s*13/);
  expect(pdfPages(await app.exportPdf())[0]).toContain("Dogwood 13.00");
});

test("an Access file gives its tables, its pictures and its relationships", async ({
  app,
  page,
}) => {
  await app.drop({ name: "shop.mdb", text: readFileSync(ACCESS) });
  await expect(app.dialog("Import Data")).toContainText("Ash Cycles");
  await page.screenshot({ path: test.info().outputPath("import.png") });
  await app.button("Import").click();
  await expect(app.printed()).toContainText("00123");
  await expect(app.printed().locator("image")).toHaveCount(2);
  await page.screenshot({ path: test.info().outputPath("listing.png") });

  await app.menu("Database", "Database Expert…");
  const expert = app.dialog("Database Expert");
  await inside(expert, "Orders").click();
  await app.button("Import").click();
  await inside(expert, "OK").click();
  const links = expert.getByRole("region", { name: "Links" }).getByRole("listitem");
  await expect(links).toHaveText([/Customer to Orders.*Number.*Buyer/]);
});

test("a report on a connection moves to its Access file in one step", async ({ app, page }) => {
  const on = (name: string) => ({ table: { connection: "xtreme", name } });
  const definition = {
    format: 1,
    tables: [
      table("Customer", on("Customer"), { Number: "number", Name: "string" }),
      table("Orders", on("ORDERS"), { Buyer: "number", Amount: "currency" }),
    ],
    links: [{ from: "Customer", to: "Orders", on: [{ from: "Number", to: "Buyer" }] }],
    details: area({ field: "{Customer.Name}" }, { field: "{Orders.Amount}" }),
  };
  await app.drop({ name: "sales.beryl", text: JSON.stringify(definition) });
  await app.menu("Database", "Set Datasource Location…");
  await page.screenshot({ path: test.info().outputPath("location.png") });
  await app.choose(ACCESS, () => app.button("an Access or other file…").click());
  await expect(app.dialog("Database Expert")).not.toContainText("on xtreme");
  await app.button("OK").click();
  await app.view("Preview");
  await app.prints("Ash Cycles $1,200.50", "Ash Cycles $30.00");
  await page.keyboard.press("Control+z");
  await expect(page.getByText("Ash Cycles")).toHaveCount(0);
});
