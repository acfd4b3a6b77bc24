// What links and readers are given, and what they are refused.

import { writeFileSync } from "node:fs";
import { expect, test } from "./support/postgres.js";
import { Api, CUSTOMERS, contents, line } from "./support/sharing.js";

const PERU = { is_live: true, fixed: { Country: ["Peru"] } };

test("rows outside a fixed parameter never leave the server, and a reader sends no SQL", async ({
  page,
  request,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  const [owner, reader] = [new Api(page.request, server.url), new Api(request, server.url)];
  const item = await owner.store(CUSTOMERS);
  const exposure = await owner.ask("POST", `${item}/exposure`, { terms: PERU });
  expect(exposure.records).toEqual([
    { subreport: "", count: 2, out_of: 3, fields: expect.not.arrayContaining(["c.mail"]) },
  ]);
  const { token } = await owner.ask("POST", `${item}/links`, { terms: PERU });
  const { pass } = await reader.ask("POST", "link/admission", { token });
  const excerpt = (more = {}) => reader.send("POST", "link/excerpt", { pass, ...more });

  const given = await contents(await excerpt());
  expect(given).toMatch(/Alder Cycles.*Cedar Ltd/);
  expect(given).not.toMatch(/Birch|Chile|example\.com|SELECT|private|Shop/);
  for (const name of ["Birch & Sons", "x' OR 'a' = 'a"]) {
    expect(await contents(await excerpt({ parameters: { Name: [name] } }))).not.toMatch(
      /Chile|Alder|Cedar/,
    );
  }
  const choices = await reader.ask("POST", "link/choices", { asking: { pass }, parameter: "Name" });
  expect(choices.values).toEqual([
    ["Alder Cycles", ""],
    ["Cedar Ltd", ""],
  ]);
  for (const more of [
    { parameters: { country: ["Chile"] } },
    { parameters: { Country: [] } },
    { sql: "SELECT 1" },
  ]) {
    expect((await excerpt(more)).status()).toBe(422);
  }
  expect((await excerpt({ pass: token })).status()).toBe(403);

  shop.sql("INSERT INTO customers VALUES (4, 'Damson', 'Peru', 1)");
  expect(await contents(await excerpt())).toContain("Damson");
  await owner.ask("PUT", `${item}/content?base=1`, { ...CUSTOMERS, record_selection: undefined });
  const refused = await excerpt();
  expect([refused.status(), (await refused.json()).detail]).toEqual([
    424,
    expect.stringContaining("Whoever shared it"),
  ]);
  expect((await owner.ask("GET", `${item}/links`))[0].failure).toContain("no longer selects");
});

test("a link has a password and an expiry, and goes with its report", async ({
  page,
  request,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  const [owner, reader] = [new Api(page.request, server.url), new Api(request, server.url)];
  const item = await owner.store(CUSTOMERS);
  const knock = async (token: string, password = "") =>
    (await reader.send("POST", "link/admission", { token, password })).status();

  const expires = Math.floor(Date.now() / 1000) + 5;
  const brief = await owner.ask("POST", `${item}/links`, { terms: { ...PERU, expires } });
  const { token } = await owner.ask("POST", `${item}/links`, {
    terms: PERU,
    password: "open sesame",
  });
  expect(JSON.stringify(await owner.ask("GET", `${item}/links`))).not.toContain(token);
  expect(await reader.ask("POST", "link/admission", { token })).toMatchObject({
    needs_password: true,
    name: "",
    pass: "",
  });
  const { pass } = await reader.ask("POST", "link/admission", { token, password: "open sesame" });
  const statuses = [];
  for (let attempt = 0; attempt < 11; attempt++) statuses.push(await knock(token, "forgotten"));
  expect(statuses).toEqual([...Array(10).fill(403), 429]);
  await expect.poll(() => knock(brief.token)).toBe(410);

  await expect(await reader.send("POST", "link/excerpt", { pass })).toBeOK();
  await owner.ask("DELETE", item);
  expect((await reader.send("POST", "link/excerpt", { pass })).status()).toBe(404);
});

test("a refresh has the rights of the report's author, and reads none of the server's files", async ({
  page,
  request,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  const [owner, other] = [new Api(page.request, server.url), new Api(request, server.url)];
  const item = await owner.store(CUSTOMERS);
  const credentials = { name: "Bo", password: "another long password" };
  const { id: holder } = await owner.ask("POST", "users", credentials);
  await other.ask("POST", "session", credentials);
  const grant = (right: string) =>
    owner.ask("PUT", `${item}/rights`, { inherits: true, grants: [{ holder, right }] });
  const refresh = () => other.send("POST", `${item}/excerpt`, { is_live: true });

  expect((await refresh()).status()).toBe(403);
  await grant("refresh");
  expect(await contents(await refresh())).toContain("Birch");
  expect((await other.send("POST", "connections/Shop/rows", {})).status()).toBe(403);
  await grant("edit");
  await other.ask("PUT", `${item}/content?base=1`, { ...CUSTOMERS, details: line("{c.mail}") });
  expect((await (await refresh()).json()).detail).toContain("Bo may not use the connection Shop");

  const path = test.info().outputPath("private.csv");
  writeFileSync(path, "word\nunseen\n");
  const tables = [
    { name: "t", source: { file: { path } }, fields: [{ name: "word", type: "string" }] },
  ];
  await other.ask("PUT", `${item}/content?base=2`, {
    format: 1,
    tables,
    details: line("{t.word}"),
  });
  expect((await (await refresh()).json()).detail).toContain("data has not been read");
});
