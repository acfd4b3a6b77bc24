// The server's API, as a program uses it.

import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pdfPages } from "./support/pdf.js";
import { ADMINISTRATOR, HEADERS as headers, expect, test } from "./support/postgres.js";
import { program } from "./support/server.js";

test("the link makes one administrator, and nothing is open to others", async ({
  request,
  server,
}) => {
  const api = `${server.url}api`;
  const token = server.setupUrl.split("/").pop();
  const post = async (path: string, data: object) =>
    (await request.post(`${api}/${path}`, { headers, data })).status();
  expect(await (await request.get(`${api}/session`)).json()).toEqual({
    user: null,
    needs_setup: true,
  });
  expect(await post("setup", { ...ADMINISTRATOR, token: "mistyped" })).toBe(403);
  expect(await post("setup", { name: "Ada", password: "short", token })).toBe(422);
  expect((await request.post(`${api}/setup`, { data: { ...ADMINISTRATOR, token } })).status()).toBe(
    403,
  );
  expect(await post("setup", { ...ADMINISTRATOR, token })).toBe(204);
  expect(await post("setup", { name: "Bo", password: "another password", token })).toBe(403);
  expect(await (await request.get(`${api}/connections`)).json()).toEqual([]);

  await request.delete(`${api}/session`, { headers });
  const described: { paths: Record<string, object> } = await (
    await request.get(`${api}/openapi.json`)
  ).json();
  const guarded = Object.entries(described.paths).filter(([path]) =>
    /connections|sqlite/.test(path),
  );
  expect(guarded.length).toBeGreaterThan(6);
  for (const [path, methods] of guarded) {
    for (const method of Object.keys(methods)) {
      const response = await request.fetch(server.url + path.slice(1).replace("{name}", "Shop"), {
        method,
        headers,
      });
      expect(response.status(), `${method} ${path}`).toBe(401);
    }
  }
  expect(await post("session", { ...ADMINISTRATOR, name: "ADA" })).toBe(204);
  const statuses = [];
  for (let attempt = 0; attempt < 11; attempt++)
    statuses.push(await post("session", { name: "Ada", password: "forgotten" }));
  expect(statuses).toEqual([...Array(10).fill(401), 429]);
});

test("a database's password goes in and never comes out, and the command line can use it", async ({
  request,
  server,
  shop,
}) => {
  await shop.introduce(request, server);
  const { settings, password } = shop.connection();
  const listed = await (await request.get(`${server.url}api/connections`)).text();
  expect(listed).toContain('"user":"beryl"');
  const stored = readdirSync(server.dataDir)
    .filter((name) => name !== "sqlite")
    .map((name) => readFileSync(join(server.dataDir, name), "latin1"));
  expect(
    [listed, server.printed(), ...stored].filter(
      (text) => text.includes(password) || text.includes(ADMINISTRATOR.password),
    ),
  ).toEqual([]);

  const attempt = (changed: object) =>
    request.post(`${server.url}api/connections/Shop/test`, {
      headers,
      data: { settings: { ...settings, ...changed } },
    });
  await expect(await attempt({})).toBeOK();
  expect(await (await attempt({ user: "other" })).text()).toContain("Enter the password again");

  const [report, pdf] = ["report.beryl", "report.pdf"].map((name) => test.info().outputPath(name));
  writeFileSync(
    report,
    JSON.stringify({
      format: 1,
      tables: [
        {
          name: "c",
          source: { table: { connection: "Shop", name: "customers" } },
          fields: ["name", "country"].map((name) => ({ name, type: "string" })),
        },
      ],
      parameters: [{ name: "Country", type: "string" }],
      record_selection: { text: "{c.country} = {?Country}" },
      details: {
        sections: [
          {
            height: 270,
            objects: [
              {
                content: { field: "{c.name}" },
                bounds: { left: 0, top: 0, width: 3000, height: 270 },
              },
            ],
          },
        ],
      },
    }),
  );
  const beryl = (...words: string[]) =>
    spawnSync(
      program,
      [...words, report, "--param", "Country=chile", "--data-dir", server.dataDir],
      { encoding: "utf8" },
    );
  expect(beryl("render", "-o", pdf).status).toBe(0);
  expect(pdfPages(pdf)).toEqual([["Birch & Sons"]]);
  expect(beryl("sql").stdout).toMatch(/FROM "customers" "c"\nWHERE .*\$1;\n-- 1: 'chile'/);
  const refused = beryl(
    "render",
    "-o",
    pdf,
    "--connection",
    `Shop=${shop.url.href.replace(password, "outdated")}`,
  );
  expect([refused.status, refused.stderr]).toEqual([
    1,
    expect.stringContaining("password authentication failed"),
  ]);
  expect(pdfPages(pdf)).toEqual([["Birch & Sons"]]);
});

test("a million rows stream through less than 100 MB of the server's memory", async ({
  request,
  server,
  shop,
}) => {
  await shop.introduce(request, server);
  const sql = `SELECT n, date '2020-01-01' + n % 1500 AS day, md5(n::text) AS code, 'Customer ' || n % 5000 AS customer,
    (n % 100000 / 100.0)::numeric(9, 2) AS amount FROM generate_series(1, 1000000) n`;
  const columns = Object.entries({
    n: "number",
    day: "date",
    code: "string",
    customer: "string",
    amount: "number",
  });
  const data = {
    tables: [{ alias: "t", source: { command: { connection: "Shop", sql } } }],
    columns: columns.map(([name, type]) => ({ term: { table: "t", name, type } })),
  };
  const body = await (
    await request.post(`${server.url}api/connections/Shop/rows`, { headers, data, timeout: 80_000 })
  ).body();
  let [rows, tag] = [0, ""];
  for (let at = 0; at < body.length; at += 9 + body.readUInt32LE(at + 5)) {
    [rows, tag] = [rows + body.readUInt32LE(at + 1), String.fromCharCode(body[at])];
  }
  const peak =
    Number(readFileSync(`/proc/${server.pid}/status`, "utf8").match(/VmHWM:\s*(\d+)/)![1]) * 1024;
  console.log(
    `A million rows: ${(body.length / 1e6).toFixed(0)} MB sent, ${(peak / 1e6).toFixed(0)} MB at the server's peak`,
  );
  expect([rows, tag]).toEqual([1_000_000, "E"]);
  expect(peak).toBeLessThan(100e6);
});
