// A schedule bursts 50,000 invoices of twelve lines from SQLite into a folder. It prints the server's
// memory as the files are made. An argument gives another number of invoices.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { serve } from "../e2e/support/server.js";

const COUNT = Number(process.argv[2] ?? 50_000);
const LINES = 12;
const FILL = `
import sqlite3, sys
db = sqlite3.connect(sys.argv[1])
db.execute("CREATE TABLE lines (invoice INTEGER, customer TEXT, item TEXT, amount INTEGER)")
rows = ((n, f"Customer {n % 9000}", f"Item {k}", n % 97 + k) for n in range(1, ${COUNT} + 1) for k in range(${LINES}))
db.executemany("INSERT INTO lines VALUES (?, ?, ?, ?)", rows)
db.commit()`;

/**
 * @param {string} program
 * @param {string[]} options
 * @returns {string}
 */
function run(program, ...options) {
  return execFileSync(program, options, { encoding: "utf8" }).trim();
}

/**
 * @param {string[]} fields
 * @returns {object} An area that has them on one line.
 */
function line(...fields) {
  const objects = fields.map((field, at) => ({
    content: { field },
    bounds: { left: at * 2400, top: 0, width: 2300, height: 270 },
  }));
  return { sections: [{ height: 270, objects }] };
}

const COLUMNS = { invoice: "number", customer: "string", item: "string", amount: "number" };
const REPORT = {
  format: 1,
  tables: [
    {
      name: "lines",
      source: { table: { connection: "Billing", name: "lines" } },
      fields: Object.entries(COLUMNS).map(([name, type]) => ({ name, type })),
    },
  ],
  groups: [
    {
      field: "{lines.invoice}",
      header: line("{lines.invoice}", "{lines.customer}", "PrintDate"),
      footer: line("Sum({lines.amount}, group 1)"),
    },
  ],
  details: line("{lines.item}", "{lines.amount}"),
  page_footer: line("PageNofM"),
};

const server = await serve();
/** @type {Record<string, string>} */
const headers = { "content-type": "application/json", "x-requested-with": "bench" };

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
async function ask(method, path, body) {
  const reply = await fetch(`${server.url}api/${path}`, {
    method,
    headers,
    body: JSON.stringify(body),
  });
  const text = await reply.text();
  assert.ok(reply.ok, `${path}: ${text}`);
  headers.cookie ??= String(reply.headers.get("set-cookie")).split(";")[0];
  return text && JSON.parse(text);
}

try {
  run("python3", "-c", FILL, join(server.dataDir, "sqlite", "billing.db"));
  const token = server.setupUrl.split("/").pop();
  await ask("POST", "setup", { name: "Ada", password: "a long password", token });
  const settings = { driver: "sqlite", database: "billing.db", row_limit: COUNT * LINES };
  await ask("PUT", "connections/Billing", { settings });
  const destination = (await ask("POST", "destinations", { name: "Print shop" })).id;
  const schedules = `items/${(await ask("POST", "items?folder=public&name=Invoices", REPORT)).id}/schedules`;
  const schedule = {
    name: "Billing",
    is_paused: true,
    bursts: true,
    file_name: "{lines.invoice}",
    destination,
  };
  const instances = `${schedules}/${(await ask("POST", schedules, schedule)).id}/instances`;

  const began = performance.now();
  await ask("POST", instances);
  const seconds = () => ((performance.now() - began) / 1000).toFixed(1);
  let told = 0;
  let instance;
  do {
    await setTimeout(500);
    [instance] = await ask("GET", `${instances}?files=0`);
    if (instance.made > told) {
      const megabytes = Number(run("ps", "-o", "rss=", "-p", String(server.pid))) >> 10;
      console.log(
        `${seconds()} s: ${instance.made} made, ${instance.deliveries.done} delivered, ${megabytes} MB`,
      );
      told = Math.min(instance.made + COUNT / 10, COUNT - 1) + Number(instance.made === COUNT);
    }
  } while (["waiting", "running"].includes(instance.state));
  console.log(`${seconds()} s: ${instance.note}`);

  const folder = join(server.dataDir, "deliveries");
  assert.equal(readdirSync(folder).length, COUNT);
  const total = LINES * (COUNT % 97) + (LINES * (LINES - 1)) / 2;
  assert.ok(
    run("pdftotext", join(folder, `${COUNT}.pdf`), "-")
      .replaceAll(",", "")
      .includes(`${total}.00`),
  );
} finally {
  await server.stop();
}
