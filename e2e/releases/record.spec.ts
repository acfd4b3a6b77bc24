// Uses this build as people do, and keeps what it stored in the folder that RECORD names.

import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FRUIT, Folders, PASSWORD, choose, expect, press, test } from "../support/office.js";
import { run } from "../support/pdf.js";
import { program } from "../support/server.js";
import { Api, CUSTOMERS } from "../support/sharing.js";
import { contract } from "./contract.js";
import { LINK_PASSWORD, STOCK, addShop, readStorage } from "./stored.js";

const folder = process.env.RECORD ?? "";

function keep(name: string, value: unknown): void {
  writeFileSync(join(folder, name), `${JSON.stringify(value)}\n`);
}

test("record a release", async ({ office: { ada: app }, page, server, context }) => {
  const api = new Api(page.request, server.url);
  mkdirSync(folder);
  keep("contract.json", await contract(server));

  await app.drop(STOCK);
  await app.choose("e2e/files/logo.png", () => app.menu("Insert", "Picture…"));
  await expect(app.printed().locator("image")).toBeVisible();
  copyFileSync(
    (await app.download(() => app.menu("File", "Download with Data (.berylz)"))).path,
    join(folder, "stock.berylz"),
  );
  await app.menu("File", "Workbench…");
  await press(app.dialog("Workbench"), "New project");
  await app.dialog("Workbench").getByLabel("Project name").fill("Autumn");
  await press(app.dialog("Workbench"), "Done");
  await app.drop(FRUIT);
  await app.prints("Medlar 11");
  await app.menu("File", "Share…");
  await app.dialog("Share").getByRole("tab", { name: "Without a server" }).click();
  const inline = new URL(await app.dialog("Share").getByLabel("Address").inputValue()).hash;
  await page.keyboard.press("Escape");

  addShop(server);
  await api.ask("PUT", "connections/Shop", {
    settings: { driver: "sqlite", database: "shop.db" },
    password: "the shop's password",
  });
  await app.drop({ name: "Credit.beryl", text: JSON.stringify(CUSTOMERS) });
  await expect(page.getByLabel("Report name")).toHaveValue("Credit");
  await app.view("Preview");
  await app.prints("700.00");
  await page.keyboard.press("Control+s");
  await new Folders(page).saveAs("Credit");
  const item = `items/${(await api.ask("GET", "items?kind=report"))[0].id}`;
  await app.menu("File", "Share…");
  await app.dialog("Share").getByLabel("Password").fill(LINK_PASSWORD);
  await app.dialog("Share").getByLabel("Fix Country").check();
  await app.dialog("Share").getByLabel("Country", { exact: true }).fill("Peru");
  await app.button("Create link").click();
  const link = new URL(await app.dialog("Share").getByLabel("Address").inputValue()).hash;
  await page.keyboard.press("Escape");

  const bo = await api.ask("POST", "users", { name: "Bo", password: PASSWORD });
  const clerks = await api.ask("POST", "groups", { name: "Clerks", members: [bo.id] });
  await api.ask("PUT", `${item}/rights`, {
    inherits: false,
    grants: [{ holder: clerks.id, right: "view" }],
  });
  await api.ask("POST", "sample-company");
  const timing = { cron: "0 0 1 1 *", time_zone: "Europe/Paris" };
  const schedule = `${item}/schedules/${(await api.ask("POST", `${item}/schedules`, { name: "Yearly", timing, is_paused: true })).id}`;
  await api.ask("POST", `${schedule}/instances`);
  await expect
    .poll(async () => (await api.ask("GET", `${schedule}/instances`))[0].state)
    .toBe("done");
  keep("addresses.json", {
    inline,
    link,
    item,
    schedule,
    token: (await api.ask("POST", "tokens", { name: "Script" })).secret,
  });

  await app.menu("File", "Options…");
  await choose(app.dialog("Options"), "Units", "Inches");
  await choose(app.dialog("Options"), "Paper", "A4");
  await press(app.dialog("Options"), "OK");
  await context.setOffline(true);
  await app.view("Design");
  await app.set("Title", "On the train");
  await page.keyboard.press("Control+s");
  await expect(page.locator(".filing-state")).toHaveText("Save waiting");
  await app.menu("File", "Close");
  keep("browser.json", await readStorage(page));
  run(program, "backup", "-o", join(folder, "backup.zip"), "--data-dir", server.dataDir);
});
