// The packed npm package: in plain Node, and in a page of Vite and React.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Page, expect } from "@playwright/test";
import { pdfPages, run } from "../support/pdf.js";
import { ADMINISTRATOR } from "../support/postgres.js";
import { type Server, program } from "../support/server.js";
import { Api, line } from "../support/sharing.js";
import { test } from "./installed.js";
import { Portal } from "./portal.js";

type Viewer = { data: object; export(options: object): Promise<Uint8Array> };

const RPT = "e2e/files/statement.rpt";
const ROWS = "e2e/files/statement.json";
const DATA = JSON.parse(readFileSync(ROWS, "utf8"));
const STATEMENT = [
  "Alder & Sons 5/1/2019",
  "Bath Saddle $99.80",
  "Bath Bell $21.75",
  "$121.55",
  "Børge",
  "Århus Tandem $1,250.50",
  "$1,250.50",
];
const INVOICE = JSON.parse(readFileSync("examples/invoice.beryl", "utf8"));

function invoice(lines: number, Customer = "Alder & Sons"): object {
  const row = (_: unknown, at: number) => ({ Product: `P${at}`, Quantity: 2, "Unit Price": 1.5 });
  const Lines = Array.from({ length: lines }, row);
  return { Invoice: [{ Number: "A-1", Date: "2024-03-31", Customer, Address: "Bath", Lines }] };
}

function pagesOf(bytes: Buffer): string[][] {
  const path = test.info().outputPath("read.pdf");
  writeFileSync(path, bytes);
  return pdfPages(path);
}

async function signIn(page: Page, server: Server): Promise<Api> {
  const api = new Api(page.request, server.url);
  await api.ask("POST", "setup", { ...ADMINISTRATOR, token: server.setupUrl.split("/").pop() });
  return api;
}

test("a Crystal report on a DataSet gives the same pages everywhere", async ({
  page,
  server,
  application,
  portal,
}) => {
  const out = test.info().outputPath("statement.pdf");
  run(program, "render", RPT, "--dataset", ROWS, "-o", out);
  expect(pdfPages(out)).toEqual([STATEMENT]);

  const api = await signIn(page, server);
  const request = { report: readFileSync(RPT, "base64"), data: DATA };
  const ofRoute = await (await api.send("POST", "render", request)).body();
  const ofNode = application.node(`
    const data = ${JSON.stringify(DATA)};
    print([...(await render("public/statement.rpt", { data }))]);`);
  const site = await Portal.open(page, portal);
  const ofBrowser = await page.evaluate(
    async (data) => [...(await host.beryl.render("statement.rpt", { data }))],
    DATA,
  );
  await site.show({ id: "a", report: "statement.rpt", data: DATA });
  await expect(site.frame("a").locator(".page")).toContainText("$121.55");

  const picture = (bytes: Buffer) =>
    execFileSync("pdftoppm", ["-r", "60"], { input: bytes, maxBuffer: 1 << 26 });
  const others = [
    ofRoute,
    Buffer.from(ofNode as number[]),
    Buffer.from(ofBrowser),
    await site.export("a"),
  ];
  for (const bytes of others) {
    expect(pagesOf(bytes)).toEqual([STATEMENT]);
    expect(picture(bytes).equals(picture(readFileSync(out)))).toBe(true);
  }
});

test("the package locks a PDF, and refuses a lock that it does not understand", ({
  application,
}) => {
  const [bytes, refusal] = application.node(`
    const data = ${JSON.stringify(DATA)};
    const locked = (lock) => render("public/statement.rpt", { data, lock });
    const file = await locked({ password: "ash", ownerPassword: "oak", forbid: ["print"] });
    print([[...file], await locked({ pasword: "ash" }).catch((error) => error.message)]);`) as [
    number[],
    string,
  ];
  const path = test.info().outputPath("locked.pdf");
  writeFileSync(path, Buffer.from(bytes));
  expect(run("pdfinfo", "-upw", "ash", path)).toMatch(/print:no copy:yes.*AES-256/);
  expect(run("pdftotext", "-opw", "oak", path, "-")).toContain("$121.55");
  expect(refusal).toContain("pasword");
});

test("the examples print the same invoice", async ({ page, server, application }) => {
  const api = await signIn(page, server);
  const item = (await api.store(INVOICE, "Invoice")).replace("items/", "");
  const { secret } = await api.ask("POST", "tokens", { name: "Billing" });
  const token = `BERYL_TOKEN=${secret}`;
  application.run("mcs", "-warnaserror", "-r:System.Data", "-r:System.Net.Http", "Invoice.cs");
  application.run(
    "env",
    token,
    "no_proxy=127.0.0.1",
    "mono",
    "Invoice.exe",
    server.url,
    item,
    "cs.pdf",
  );
  application.run(
    "env",
    token,
    "no_proxy=127.0.0.1",
    "python3",
    "invoice.py",
    server.url,
    "invoice.beryl",
    "py.pdf",
  );
  application.run("node", "invoice.mjs", "invoice.beryl", "js.pdf");
  for (const file of ["cs.pdf", "py.pdf", "js.pdf"]) {
    expect(pdfPages(join(application.folder, file)), file).toEqual([
      [
        "Invoice A-1001 3/31/2024",
        "Alder & Sons",
        "12 Mill Lane, Bath",
        "Product Quantity Unit price Amount",
        "Saddle 2 $49.90 $99.80",
        "Bell 3 $7.25 $21.75",
        "Total $121.55",
        "Paid, with thanks.",
      ],
    ]);
  }
});

test("Node gets typed errors, warnings, and its own result from each of many renders", ({
  application,
}) => {
  const result = application.node(`
    const report = readFileSync("invoice.beryl");
    const text = async (options) => new TextDecoder().decode(await render(report, { format: "text", ...options }));
    const one = (Quantity) => ({ Invoice: [{ Number: "A", Lines: [{ Quantity, "Unit Price": 1 }] }] });
    const failure = (promise) => promise.then(() => "none", (error) => ({ ...error, isOurs: error instanceof BerylError }));
    const warnings = [];
    const quiet = { onWarning() {} };
    const totals = await Promise.all([1, 2, 3, 4, 5, 6].map((count) => text({ data: one(count), ...quiet })));
    await text({ data: { Invoices: [] }, onWarning: (warning) => warnings.push(warning) });
    const endless = { format: 1, formulas: [{ name: "f", formula: { text: "1 / (PageNumber - 1)" } }],
      report_header: { sections: [{ height: 300, objects: [{ content: { field: "{@f}" }, bounds: { left: 0, top: 0, width: 900, height: 300 } }] }] } };
    const stop = new AbortController();
    const stopped = render(report, { data: one(1), signal: stop.signal }).catch((error) => error.name);
    setImmediate(() => stop.abort());
    const bytes = Buffer.from(JSON.stringify(one(7)));
    const begun = text({ data: bytes, ...quiet });
    bytes.write(JSON.stringify(one(8)));
    totals.push(await begun);
    print({
      stopped: await stopped,
      totals: totals.map((page) => page.match(/Total +(\\S+)/)[1]),
      warnings,
      data: await failure(text({ data: one(NaN) })),
      codes: await Promise.all([
        render("nowhere.rpt"),
        render(new Uint8Array(3)),
        text({ data: one(1), parameters: { Term: 1 } }),
        text({ format: "gif" }),
        render(endless),
        render("public/statement.rpt"),
        text({ data: null }),
        text({ data: new Response("{}") }),
      ].map(async (promise) => (await failure(promise)).code)),
      workbook: [...(await render(report, { data: one(1), format: "xlsx", ...quiet })).slice(0, 2)],
    });`);
  expect(result).toEqual({
    stopped: "AbortError",
    totals: ["$1.00", "$2.00", "$3.00", "$4.00", "$5.00", "$6.00", "$7.00"],
    warnings: [
      "The given table “Invoices” matches none of the report's, which are: Invoice, Lines.",
    ],
    data: {
      name: "BerylError",
      isOurs: true,
      code: "data",
      table: "Lines",
      row: 1,
      column: "Quantity",
    },
    codes: ["file", "file", "parameter", "export", "report", "data", "data", "data"],
    workbook: [0x50, 0x4b],
  });
});

test("its types check in an application", ({ application }) => {
  const options =
    "--noEmit --strict --jsx react-jsx --module preserve --target es2022 --types react";
  const compiler = resolve("node_modules/typescript/bin/tsc");
  expect(application.run("node", compiler, ...options.split(" "), "typed.tsx")).toBe("");
});

test("several viewers each show what the host gives, and tell it what happens", async ({
  page,
  portal,
}) => {
  const site = await Portal.open(page, portal);
  const first = {
    id: "a",
    report: "invoice.beryl",
    data: invoice(80),
    parameters: { Terms: "Cash." },
  };
  const second = {
    id: "b",
    report: "statement.rpt",
    data: DATA,
    theme: "dark",
    toolbar: "pages",
    accent: "#c2410c",
  };
  await site.show(first, second);
  await site.hears("a", "page", { page: 1, pages: 2, isCounted: true });
  await site.hears("b", "load", { warnings: [] });
  const [a, b] = [site.frame("a"), site.frame("b")];
  await expect(a.getByRole("button", { name: "Export" })).toBeVisible();
  await expect(b.getByRole("button", { name: "Export" })).toBeHidden();
  await expect(b.getByRole("navigation", { name: "Pages" })).toBeVisible();
  await expect(b.locator("html")).toHaveAttribute("data-theme", "dark");
  await expect(a.locator("html")).toHaveAttribute("data-theme", "light");

  await b.getByText("Tandem").click();
  await site.hears("b", "objectclick", {
    page: 1,
    text: "Tandem",
    field: "{Orders.Item}",
    value: "Tandem",
  });
  expect((await site.heard("b", "objectclick"))[0].record["Orders.Amount"]).toBe("1250.50");

  await a.getByLabel("Page number").fill("2");
  await page.keyboard.press("Enter");
  await site.hears("a", "page", { page: 2 });
  await expect(a.getByText("Cash.", { exact: true }).last()).toBeAttached();
  expect(await page.evaluate(() => host.keys)).toEqual([]);

  // Drawing again with equal props opens nothing again.
  await site.show(first, { ...second, data: { ...DATA, Orders: [{ Amount: "x" }] } });
  await site.hears("b", "error", { code: "data", table: "Orders", row: 1, column: "Amount" });
  await expect(b.getByRole("alert")).toContainText("“x” is not a number");
  await expect(b.locator(".page")).toHaveCount(0);
  await expect(site.export("b")).rejects.toThrow("No report is being shown");
  expect(await site.heard("a", "load")).toHaveLength(1);

  await site.show({ ...first, data: invoice(1, "Birch") }, { ...second, report: "nowhere.rpt" });
  await expect(a.locator(".page")).toHaveText([/Birch/]);
  await site.hears("b", "error", { code: "file" });
  const stored = async () => [localStorage.length, await indexedDB.databases(), history.length];
  expect(await page.evaluate(stored)).toEqual([0, [], 2]);
});

test("a locale is given to render and to a viewer", async ({ page, portal, application }) => {
  const result = application.node(`
    const report = readFileSync("invoice.beryl");
    const data = ${JSON.stringify(invoice(1))};
    const bytes = await render(report, { format: "text", data, locale: "de-DE", onWarning() {} });
    const code = await render(report, { data, locale: "xx" }).catch((error) => error.code);
    print({ text: new TextDecoder().decode(bytes), code });
  `);
  expect(result).toEqual({ text: expect.stringContaining("31.03.2024"), code: "locale" });

  const site = await Portal.open(page, portal);
  const viewer = { id: "a", report: "invoice.beryl", data: invoice(1), toolbar: "export" };
  await site.show({ ...viewer, locale: "fr" });
  await expect(site.frame("a").locator(".page")).toContainText("31/03/2024");
  await expect(site.frame("a").getByRole("button", { name: "Exporter" })).toBeVisible();
  await expect(site.frame("a").getByRole("button", { name: "Imprimer" })).toBeHidden();
  await site.show({ ...viewer, locale: "it" });
  await expect(site.frame("a").locator(".page")).toContainText("Totale");
  await expect(site.frame("a").getByRole("button", { name: "Esporta" })).toBeVisible();
  await site.show({ ...viewer, locale: "xx" });
  await site.hears("a", "error", { code: "locale" });
});

test("each export is of the data that was set when it was asked for", async ({ page, portal }) => {
  const site = await Portal.open(page, portal);
  await site.show({ id: "a", report: "invoice.beryl", data: invoice(120), page: 3 });
  await site.hears("a", "page", { page: 3 });

  const names = ["Birch", "Cedar", "Dogwood"];
  const texts = await page.locator("#a").evaluate(
    (element, invoices) => {
      const viewer = element as unknown as Viewer;
      const exports = invoices.map(async (data) => {
        viewer.data = data;
        return new TextDecoder().decode(await viewer.export({ format: "text" }));
      });
      return Promise.all(exports);
    },
    names.map((name) => invoice(1, name)),
  );
  expect(texts.map((text) => names.filter((name) => text.includes(name)))).toEqual([
    ["Birch"],
    ["Cedar"],
    ["Dogwood"],
  ]);

  await site.show(
    { id: "a", report: "invoice.beryl", data: null },
    { id: "b", report: "invoice.beryl" },
  );
  await expect(page.locator("#a iframe")).toBeHidden();
  await site.hears("b", "error", { message: "The report has no saved rows. Give it a DataSet." });
});

test("new data ends no typing in the designer, and a withdrawn parameter goes", async ({
  page,
  portal,
}) => {
  const site = await Portal.open(page, portal);
  const designer = { tag: "beryl-designer", id: "d", report: "invoice.beryl" };
  await site.show({ ...designer, data: invoice(1), parameters: { Terms: "Cash." } });
  await site.frame("d").locator(".inspector").getByLabel("Subject").click();
  await page.keyboard.type("Mar");
  await site.show({ ...designer, data: invoice(2), parameters: {} });
  await expect.poll(async () => (await site.heard("d", "load")).length).toBe(2);
  await page.keyboard.type("ch");
  await page.locator("#d").evaluate((element) => Reflect.get(element, "save").call(element));
  await site.hears("d", "save");
  const [{ definition }] = await site.heard("d", "save");
  expect(JSON.parse(definition).properties.subject).toBe("March");
  expect(definition).not.toContain("Cash.");
});

test("the designer saves to its host, and loses no edit", async ({ page, portal }) => {
  const site = await Portal.open(page, portal);
  const designer = { tag: "beryl-designer", id: "d", report: "statement.rpt", data: DATA };
  await site.show(designer);
  const d = site.frame("d");
  await expect(d.getByRole("button", { name: "No changes" })).toBeVisible();
  await d.getByRole("button", { name: "File", exact: true }).click();
  await expect(d.getByRole("menuitem", { name: "Export…" })).toBeVisible();
  await expect(d.getByRole("menuitem", { name: "Share…" })).toHaveCount(0);
  await d.getByRole("menuitem", { name: "Report Properties" }).click();
  await d.locator(".inspector").getByLabel("Title").fill("Statements");
  await page.keyboard.press("Enter");
  await site.hears("d", "change", { isChanged: true });

  await page.evaluate(() => (host.refusal = "the disk is full."));
  await page.keyboard.press("Control+s");
  await expect(d.getByRole("alert")).toContainText("Not saved: the disk is full.");
  await expect(d.getByRole("button", { name: "Save changes" })).toBeVisible();

  // Other data, and then a move that loads the frame again.
  await site.show({ ...designer, data: { ...DATA, Orders: DATA.Orders.slice(0, 1) } });
  await d.getByRole("tab", { name: "Preview" }).click();
  await expect(d.locator(".page")).toContainText("Saddle");
  await expect(d.locator(".page")).not.toContainText("Bell");
  await page.locator("#d").evaluate((element) => element.parentElement?.append(element));
  await expect.poll(async () => (await site.heard("d", "load")).length).toBe(3);

  await page.evaluate(() => (host.refusal = ""));
  await d.getByRole("button", { name: "Save changes" }).click();
  await expect(d.getByRole("button", { name: "No changes" })).toBeVisible();
  const { definition } = (await site.heard("d", "save")).at(-1) ?? {};
  expect(JSON.parse(definition).properties.title).toBe("Statements");
  expect(await page.evaluate(() => indexedDB.databases())).toEqual([]);

  await site.show({ id: "a", report: definition, data: DATA });
  await site.hears("a", "load");
  expect(pagesOf(await site.export("a"))).toEqual([STATEMENT]);
});

test("a designer that is given only data begins a report on its tables", async ({
  page,
  portal,
}) => {
  const site = await Portal.open(page, portal);
  await site.show({ tag: "beryl-designer", id: "d", data: DATA });
  const explorer = site.frame("d").getByRole("complementary", { name: "Explorer" });
  await expect(explorer).toContainText("Full Name");
  await expect(explorer).toContainText("Orders");
});

test("a pass shows a server's report to someone who is not signed in", async ({
  browser,
  page,
  server,
  portal,
}) => {
  const api = await signIn(page, server);
  const file = test.info().outputPath("orders.berylz");
  run(program, "import", "e2e/files/plain.rpt", "-o", file);
  const { id } = await api.ask("POST", "items?folder=public&name=Orders", readFileSync(file));
  const { pass } = await api.ask("POST", `items/${id}/passes`, {});

  const stranger = await browser.newPage();
  const site = await Portal.open(stranger, portal);
  const warned = stranger.waitForEvent("console", (it) => it.text().includes("no tool “pager”"));
  await site.show(
    { id: "a", server: server.url, pass, name: "Your orders", toolbar: "title pager" },
    { id: "b", server: server.url, pass: "x" },
  );
  await expect(site.frame("a").locator(".page")).toContainText("ÅRHUS");
  await expect(site.frame("a").getByRole("heading", { level: 1 })).toHaveText("Your orders");
  await warned;
  await site.hears("a", "page", { pages: 1 });
  await site.hears("b", "error", { code: "server" });
  await stranger.close();
});

test("it works under Vite's development server, and says when its files are not served", async ({
  page,
  application,
}) => {
  const site = await Portal.open(page, await application.serve("dev"));
  await site.show({ id: "a", report: "statement.rpt", data: DATA });
  await expect(site.frame("a").locator(".page")).toContainText("$121.55");

  await page.evaluate(() => host.beryl.configure({ assets: "/portal/elsewhere" }));
  await site.show({ id: "b", report: "statement.rpt", data: DATA });
  await site.hears("b", "error", { code: "engine" });
  await expect(page.getByRole("alert")).toContainText("Beryl's own files are not at");
});

test("a group of a DataSet's rows is drilled into, and a Date takes a midnight", async ({
  page,
  portal,
}) => {
  const site = await Portal.open(page, portal);
  const report = {
    ...INVOICE,
    parameters: [...INVOICE.parameters, { name: "Day", type: "date" }],
    record_selection: { text: "{Invoice.Date} = {?Day}" },
    groups: [{ field: "{Lines.Product}", header: line("{Lines.Product}") }],
    details: { sections: [{ ...INVOICE.details.sections[0], format: { hide: true } }] },
  };
  await site.show({
    id: "a",
    report,
    data: invoice(3),
    parameters: { Day: "2024-03-31T00:00:00" },
  });
  const pages = site.frame("a").locator(".page");
  await expect(pages).toContainText("$9.00");
  await expect(pages).not.toContainText("3.00");
  await pages.getByText("P1").dblclick();
  await expect(pages).toContainText("3.00");
  await expect(pages).not.toContainText("P2");
});
