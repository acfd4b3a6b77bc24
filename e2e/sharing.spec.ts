// The Share and Schedules dialogs, and the viewer that links lead to.

import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Browser, BrowserContextOptions } from "@playwright/test";
import { Designer } from "./support/designer.js";
import { expect, test } from "./support/mail.js";
import { Folders } from "./support/office.js";
import { pdfPages } from "./support/pdf.js";
import { answer } from "./support/questions.js";
import { total } from "./support/sales.js";
import { Api, CUSTOMERS, line } from "./support/sharing.js";

const PHONE = { viewport: { width: 390, height: 760 }, isMobile: true, hasTouch: true };

/** A profile that knows nothing of the server. */
async function stranger(
  browser: Browser,
  address: string,
  options: BrowserContextOptions = {},
): Promise<Designer> {
  const page = await (await browser.newContext(options)).newPage();
  await page.goto(address);
  return new Designer(page);
}

async function saveToFolder(app: Designer): Promise<void> {
  await app.button("Save to a folder…").click();
  await new Folders(app.page).saveAs("Credit");
}

test("share a report, read it in a clean profile, change a parameter, export, and be refused after revocation", async ({
  app,
  page,
  browser,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  await page.reload();
  await app.drop({ name: "Credit.beryl", text: JSON.stringify(CUSTOMERS) });
  await app.view("Preview");
  await app.prints("700.00");
  await app.menu("File", "Share…");
  await saveToFolder(app);
  const share = app.dialog("Share");
  await share.getByLabel("Label").fill("Lima office");
  await share.getByLabel("Password").fill("open sesame");
  await share.getByLabel("Fix Country").check();
  await share.getByLabel("Country", { exact: true }).fill("Peru");
  await page.keyboard.press("Tab");
  await expect(share.getByRole("region", { name: "What the link gives away" })).toContainText(
    "2 of 3 records",
  );
  await app.button("Create link").click();

  const reader = await stranger(browser, await share.getByLabel("Address").inputValue());
  await reader.page.getByLabel("Password").fill("forgotten");
  await reader.button("Open").click();
  await expect(reader.page.getByRole("alert")).toHaveText("The password is wrong.");
  await reader.page.getByLabel("Password").fill("open sesame");
  await reader.button("Open").click();
  await reader.prints("Peru", "Alder Cycles 100.00", "Cedar Ltd 400.00", "500.00");
  await expect(reader.page.getByLabel("Country")).toHaveCount(0);
  const name = reader.page.getByRole("combobox", { name: "Name" });
  await expect(name.locator("option:not([hidden])")).toHaveText([
    "Any",
    "Alder Cycles",
    "Cedar Ltd",
  ]);
  await name.selectOption({ label: "Cedar Ltd" });
  await reader.prints("Peru", "Cedar Ltd 400.00", "400.00");
  await reader.button("Export").click();
  const pdf = await reader.download(() =>
    reader.dialog("Export").getByRole("button", { name: "Export", exact: true }).click(),
  );
  expect([pdf.name, pdfPages(pdf.path)]).toEqual([
    "Credit.pdf",
    [["Peru", "Cedar Ltd 400.00", "400.00"]],
  ]);
  expect(await reader.page.evaluate(() => indexedDB.databases())).toEqual([]);

  await share.getByRole("tab", { name: "Links" }).click();
  await expect(share.getByRole("listitem")).toContainText("Country: Peru");
  await app.button("Revoke Lima office").click();
  await answer(page, "Revoke");
  await expect(share).toContainText("This report has no links.");
  await name.selectOption({ label: "Alder Cycles" });
  await expect(reader.page.getByRole("alert")).toContainText("revoked");
  await expect(reader.printed()).toHaveCount(0);
  await reader.page.reload();
  await expect(reader.page.getByRole("alert")).toContainText("revoked");
});

test("an address carries parameters, a group or an object, and another site can embed it", async ({
  page,
  browser,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  const api = new Api(page.request, server.url);
  const name = "<img src onerror=a>";
  shop.sql(
    `ALTER TABLE customers ALTER name TYPE text; UPDATE customers SET name = '${name}' WHERE id = 2`,
  );
  const total = {
    id: 99,
    content: { field: "Sum({c.credit}, group 1)" },
    bounds: { left: 0, top: 0, width: 2000, height: 270 },
  };
  const groups = [
    {
      field: "{c.country}",
      header: line("{c.country}"),
      footer: { sections: [{ height: 270, objects: [total] }] },
    },
  ];
  const item = await api.store({ ...CUSTOMERS, groups });
  const link = `${server.url}view.html#/link/${(await api.ask("POST", `${item}/links`, { terms: { is_live: true } })).token}`;

  const reader = await stranger(browser, `${link}?p.Country=Chile`);
  await reader.prints("Chile", `${name} 200.00`, "200.00", "200.00");
  shop.sql("UPDATE customers SET credit = 250 WHERE id = 2");
  await reader.button("Refresh").click();
  await reader.prints("250.00");
  await reader.page.goto(`${link}?group=Peru`);
  await expect(reader.page.getByRole("navigation", { name: "Drill-down" })).toContainText("Peru");
  await expect
    .poll(() => reader.lines())
    .toEqual(["Peru", "Alder Cycles 100.00", "Cedar Ltd 400.00", "500.00"]);

  const html = `<iframe src="${link}?group=Peru&amp;object=99"></iframe>`;
  const site = createServer((_, response) =>
    response.setHeader("Content-Type", "text/html").end(html),
  ).listen(0, "127.0.0.1");
  await once(site, "listening");
  await reader.page.goto(`http://localhost:${(site.address() as AddressInfo).port}/`);
  await expect(reader.page.frameLocator("iframe").locator("main")).toHaveText("500.00");
  site.close();

  // Someone who is signed in needs no link.
  await page.goto(`${server.url}view.html#/${item.replace("items", "item")}`);
  await new Designer(page).prints("750.00");
});

test("a link's reader zooms and pans a chart, exports it so, and changes it for nobody else", async ({
  app,
  page,
  browser,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  await page.reload();
  await app.openSample("Chart Gallery");
  await app.menu("File", "Share…");
  await saveToFolder(app);
  await app.button("Create link").click();

  const reader = await stranger(
    browser,
    await app.dialog("Share").getByLabel("Address").inputValue(),
  );
  const chart = reader.printed().getByRole("img", { name: /^Bar chart: Bar\./ });
  const bars = chart.locator(".datum > title");
  await expect(bars).toHaveCount(7);
  await expect(reader.printed()).toContainText("Page 1 of 4");
  const [left, right] = [await reader.on(chart, 0.12, 0.4), await reader.on(chart, 0.98, 0.4)];
  await reader.page.mouse.move(left.x, left.y);
  await reader.page.keyboard.down("Alt");
  await reader.page.mouse.wheel(0, -150);
  await reader.page.keyboard.up("Alt");
  await expect(chart).toContainText("Zoomed in on 5 of 7.");
  await expect(bars.first()).toContainText("Tents");
  await reader.drag(right, left);
  await expect(bars).toHaveText([/Packs/, /Clothing/, /Navigation/, /Climbing/, /Cooking/]);

  await reader.button("Export").click();
  const pdf = await reader.download(() =>
    reader.dialog("Export").getByRole("button", { name: "Export", exact: true }).click(),
  );
  expect(pdfPages(pdf.path)[0]!.join("\n")).toContain("Zoomed in on 5 of 7.");
  await reader.page.reload();
  await expect(bars).toHaveCount(7);
});

test("a first link on a new server takes the setup link and a save, and is read on a phone", async ({
  app,
  page,
  browser,
  server,
}) => {
  await app.openSample("Single Invoice");
  await app.menu("File", "Share…");
  await expect(app.dialog("Share")).toContainText("no administrator yet");
  await page.goto(server.setupUrl);
  const first = app.dialog("Create the Administrator");
  await first.getByLabel("Name").fill("Ada");
  for (const label of ["Password", "Password again"])
    await first.getByLabel(label, { exact: true }).fill("correct horse");
  await page.keyboard.press("Enter");
  await saveToFolder(app);
  await app.button("Create link").click();

  const reader = await stranger(
    browser,
    await app.dialog("Share").getByLabel("Address").inputValue(),
    PHONE,
  );
  await expect(reader.printed()).toContainText(total("Revenue", "r['Order ID'] == '10001'"));
  expect(await reader.page.evaluate(() => document.documentElement.scrollWidth)).toBe(
    PHONE.viewport.width,
  );
});

test("a small report travels in its address, and is read on a phone", async ({ app, browser }) => {
  await app.openSample("Customer List");
  await app.menu("File", "Share…");
  await app.dialog("Share").getByRole("tab", { name: "Without a server" }).click();
  const address = await app.dialog("Share").getByLabel("Address").inputValue();

  const reader = await stranger(browser, `${address}?page=2`, PHONE);
  const calls: string[] = [];
  reader.page.on(
    "request",
    (request) => request.url().includes("/api/") && calls.push(request.url()),
  );
  await reader.page.reload();
  await expect(reader.printed(2)).toContainText("Page 2 of");
  await expect(reader.page.getByLabel("Page number")).toHaveValue("2");
  expect(await reader.page.evaluate(() => document.documentElement.scrollWidth)).toBe(
    PHONE.viewport.width,
  );

  const find = reader.page.getByRole("searchbox", { name: "Find" });
  await find.fill("page 1 OF");
  await find.press("Enter");
  await expect(reader.page.getByLabel("Page number")).toHaveValue("1");
  await expect(reader.page.locator("mark")).toBeInViewport();
  await find.fill("unheard of");
  await find.press("Enter");
  await expect(reader.page.getByText("Not found")).toBeVisible();

  await reader.button("Parameters and groups").tap();
  await reader.page
    .getByRole("button", { name: /^Drill down into/ })
    .first()
    .tap();
  await expect(reader.page.getByRole("navigation", { name: "Drill-down" })).toBeVisible();
  expect(calls).toEqual([]);
  await reader.page.goto(address.slice(0, -200));
  await expect(reader.page.getByRole("alert")).toContainText("cut short");
});

test("make a schedule, run it, take its file, and see why it fails", async ({
  app,
  page,
  server,
  shop,
  mail,
}) => {
  await shop.introduce(page.request, server);
  await page.reload();
  await app.drop({ name: "Credit.beryl", text: JSON.stringify(CUSTOMERS) });
  await app.menu("File", "Schedules…");
  await saveToFolder(app);
  const dialog = app.dialog("Schedules");
  await dialog.getByLabel("When").selectOption({ label: "By a cron pattern" });
  await dialog.getByLabel("Cron pattern").fill("0 6 1 1 *");
  await dialog.getByLabel("Time zone").fill("Asia/Tokyo");
  await expect(dialog).toContainText(/Next: \w+ \d+-01-01 06:00 JST/);
  await dialog.getByLabel("Set Country").check();
  await dialog.getByLabel("Country", { exact: true }).fill("Chile");
  await dialog.getByLabel("Mail to").fill("ann@example.com, bo@example.com");
  await app.button("Run now").click();
  await expect(dialog.getByRole("list", { name: "Instances" })).toContainText("Sent 1 message.");
  const pdf = await app.download(() => dialog.getByRole("link", { name: "Credit.pdf" }).click());
  expect([pdf.name, pdfPages(pdf.path)]).toEqual([
    "Credit.pdf",
    [["Chile", "Birch & Sons 200.00", "200.00"]],
  ]);
  expect(mail.received.map(({ to }) => to)).toEqual([["ann@example.com", "bo@example.com"]]);

  shop.sql("ALTER TABLE customers RENAME TO gone");
  await app.button("Run now").click();
  await expect(dialog.getByRole("list", { name: "Instances" })).toContainText(
    /Failed.*"customers" does not exist/,
  );
});
