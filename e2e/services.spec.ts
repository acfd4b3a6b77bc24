// Web services, from the connection's form to a report's totals: SAP's OData server, Mondrian, and a mock that gives JSON.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createInterface } from "node:readline";
import { type Locator, mergeTests } from "@playwright/test";
import type { Designer } from "./support/designer.js";
import { choose, expect, test as withOffice, press } from "./support/office.js";
import { test as withPostgres } from "./support/postgres.js";
import { answer } from "./support/questions.js";
import { total } from "./support/sales.js";

/** Starts one of the database tests' servers, and gives its address. */
type Start = (command: string[], input?: string) => Promise<string>;

const test = mergeTests(withOffice, withPostgres).extend<{ start: Start }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  start: async ({}, use) => {
    const stops: (() => Promise<unknown>)[] = [];
    await use(async ([program, ...rest], input = "") => {
      const child = spawn(program!, rest, {
        cwd: "api/database/tests/servers",
        stdio: ["pipe", "pipe", "inherit"],
      });
      const exited = once(child, "exit");
      stops.push(() => (child.stdin.end(), exited));
      child.stdin.write(`${input}\n`);
      for await (const address of createInterface(child.stdout)) return address;
      throw new Error(`${program} ended without giving its address.`);
    });
    await Promise.all(stops.map((stop) => stop()));
  },
});

async function fill(form: Locator, settings: Record<string, string>): Promise<void> {
  for (const [label, text] of Object.entries(settings))
    await form.getByLabel(label, { exact: true }).fill(text);
}

/** The form of a new connection, called Service. */
async function define(app: Designer, type: string, address: string): Promise<Locator> {
  await app.button("Blank report").click();
  await app.menu("Database", "Connections…");
  const form = app.dialog("Connections");
  await choose(form, "Type", type);
  await fill(form, { Name: "Service", Address: address });
  return form;
}

async function refuses(form: Locator, cause: string): Promise<void> {
  await press(form, "Test");
  await expect(form.getByRole("alert")).toContainText(cause);
}

async function save(form: Locator): Promise<void> {
  await press(form, "Test");
  await expect(form).toContainText("It works");
  await press(form, "Save");
  await expect(form.getByRole("button", { name: "Service", exact: true })).toBeVisible();
  await press(form, "Close");
}

async function addTables(app: Designer, ...tables: string[]): Promise<Locator> {
  await app.menu("Database", "Database Expert…");
  const expert = app.dialog("Database Expert");
  for (const table of tables) {
    await press(expert, table);
    await expect(expert.getByLabel(`Alias of ${table}`)).toBeVisible();
  }
  await press(expert, "OK");
  return expert;
}

/** Lists some fields, and sums the last. */
async function listAndSum(app: Designer, ...fields: string[]): Promise<void> {
  for (const field of fields)
    await app.explorer.getByRole("button", { name: field, exact: true }).dblclick();
  await app.button("Summary").click();
  await press(app.dialog("Insert Summary"), "Insert");
  await app.view("Preview");
}

for (const version of [2, 4]) {
  test(`two sets of an OData ${version} service are linked, and read through all their pages`, async ({
    office: { ada: app },
    page,
    start,
  }) => {
    const Customers = [
      { ID: 1, Name: "D'Or & Fils" },
      { ID: 2, Name: "Birch" },
    ];
    const Orders = Array.from({ length: 120 }, (_, at) => ({
      ID: at + 1,
      customer_ID: at < 60 ? 1 : 2,
      Amount: `${at + 1}.25`,
    }));
    const address = await start(
      ["node", "odata/server.cjs"],
      JSON.stringify({ Customers, Orders }),
    );
    // The adapter for version 2 names this host in its links.
    const form = await define(
      app,
      "OData",
      `${address.replace("127.0.0.1", "localhost")}/odata/v${version}/company`,
    );
    await choose(form, "Sign-in", "User and password");
    await fill(form, { User: "reader", Password: "outdated" });
    await refuses(form, "refused the sign-in");
    await fill(form, { Password: "a secret" });
    await save(form);

    const expert = await addTables(app, "Customers", "Orders");
    await expect(expert.getByRole("region", { name: "Links" }).getByRole("listitem")).toHaveText([
      /Customers to Orders.*ID.*customer_ID/,
    ]);
    await press(expert, "OK");
    await listAndSum(app, "Name", "Amount");
    await app.prints("Name Amount", "D'Or & Fils 1.25", "D'Or & Fils 2.25");
    await expect(app.statusBar).toContainText("3 pages");
    await page.getByLabel("Page number").fill("3");
    await page.keyboard.press("Enter");
    // 120 × 121 / 2, and 120 quarters.
    await expect
      .poll(async () => (await app.lines(3)).slice(-2))
      .toEqual(["Birch 120.25", "Grand total 7,290.00"]);
  });
}

test("a JSON list is read with a token, by its cursor", async ({ office: { ada: app } }) => {
  const answers: Record<string, object> = {
    "/api/orders": {
      data: [
        { customer: { name: "Ann" }, amount: 1.25 },
        { customer: { name: "Bo" }, amount: 20 },
      ],
      meta: { next: "b" },
    },
    "/api/orders?after=b": {
      data: [{ customer: { name: "Cy" }, amount: 300.5 }],
      meta: { next: null },
    },
  };
  const service = createServer(({ url = "", headers }, response) => {
    const status = headers.authorization !== "Bearer sesame" ? 401 : url in answers ? 200 : 404;
    response
      .writeHead(status, { "Content-Type": "application/json" })
      .end(JSON.stringify(status === 200 ? answers[url] : {}));
  });
  await once(service.listen(0, "127.0.0.1").unref(), "listening");

  const form = await define(
    app,
    "JSON over HTTP",
    `http://127.0.0.1:${(service.address() as AddressInfo).port}/api`,
  );
  await press(form, "Add a list");
  await fill(form, { "List name": "orders", Path: "orders" });
  await refuses(form, "sign-in");
  await choose(form, "Sign-in", "Bearer token");
  await fill(form, { Token: "sesame" });
  await refuses(form, "Name the field that holds the records");
  await choose(form, "Paging", "A cursor in the answer");
  await fill(form, {
    "Field with the records": "data",
    "Field with the next page": "meta.next",
    "Query parameter": "after",
  });
  await save(form);

  await addTables(app, "orders");
  await listAndSum(app, "customer.name", "amount");
  await expect
    .poll(async () => (await app.lines()).slice(1))
    .toEqual([
      "Ann 1.25",
      "Bo 20.00",
      "Cy 300.50",
      expect.stringMatching(/^(Grand total )?321\.75$/),
    ]);
  service.close();
});

test("a cube on an XMLA server is shown in a grid, and drilled", async ({
  office: { ada: app },
  page,
  server,
  shop,
  start,
}) => {
  shop.sql("\\i api/database/tests/servers/xmla/sales.sql");
  const { host, username, password } = shop.url;
  const address = await start([
    "bash",
    "xmla/serve.sh",
    `jdbc:postgresql://${host}/postgres?user=${username}&password=${password}`,
  ]);
  await save(await define(app, "OLAP server (XMLA)", address));

  await page.goto(server.url);
  await app.button(/^OLAP A grid/).click();
  const expert = app.dialog("OLAP Expert");
  await choose(expert, "Add a measure", "Units");
  await press(
    expert.getByRole("region", { name: "Measures" }).getByRole("listitem", { name: "Orders" }),
    "Remove",
  );
  const units = (where: string) =>
    [2024, 2025]
      .map((year) => total("Units", `r['Order Date'].startswith('${year}') and ${where}`))
      .join(" ");
  await press(expert, "OK");
  await app.prints("Geography 2024 2025", `All ${units("True")}`);
  await app
    .printed()
    .locator("rect")
    .filter({ hasText: /^Geography: All › France$/ })
    .dblclick();
  await app.prints(
    `France ${units("r['Country'] == 'France'")}`,
    `Finistère ${units("r['Region'] == 'Finistère'")}`,
  );
});

test("a connection's unsaved changes are not dropped without a question", async ({
  office: { ada: app },
  page,
}) => {
  await app.button("Blank report").click();
  await app.menu("Database", "Connections…");
  const dialog = app.dialog("Connections");
  await dialog.getByLabel("Name", { exact: true }).fill("Half done");
  await press(dialog, "New connection");
  await answer(page, "Cancel");
  await expect(dialog.getByLabel("Name", { exact: true })).toHaveValue("Half done");
});
