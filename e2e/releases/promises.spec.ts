// What each release's users stored opens in this build, and what their programs call is still there.

import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Designer } from "../support/designer.js";
import { expect, test } from "../support/fixtures.js";
import { Folders, PASSWORD, press, signIn } from "../support/office.js";
import { pdfPages, run } from "../support/pdf.js";
import { type Server, program } from "../support/server.js";
import { Api } from "../support/sharing.js";
import { breaks, contract } from "./contract.js";
import { LINK_PASSWORD, addShop, writeStorage } from "./stored.js";

const QUINCE = "Quince 4 $1.50 True 2/29/2024 8:30:00 AM 3/1/2024 5:45:10 PM";

test("a lost key, a new default and a new requirement are breaks, and an addition is none", () => {
  const then = { properties: { a: { default: 1 }, b: { enum: ["x", "y"] } }, required: ["a"] };
  expect(
    breaks(then, { properties: { a: { default: 1 }, b: { enum: ["z", "y", "x"] }, c: {} } }),
  ).toEqual([]);
  expect(
    breaks(then, { properties: { a: { default: 2 }, b: { enum: ["x"] } }, required: ["a", "b"] }),
  ).toEqual([' now requires: "b"', "/properties/a/default", '/properties/b/enum: "y"']);
  expect(breaks(then, { properties: { a: { default: 1 } } })).toEqual(["/properties/b"]);
});

for (const release of readdirSync("e2e/releases").filter((name) => /^\d/.test(name))) {
  const path = (name: string): string => join("e2e/releases", release, name);
  const text = (name: string): string => readFileSync(path(name), "utf8");
  const { inline, link, item, schedule, token } = JSON.parse(text("addresses.json"));
  const restore = (server: Server): void => {
    addShop(server);
    run(program, "restore", path("backup.zip"), "--replace", "--data-dir", server.dataDir);
  };

  test(`${release}: its keys, defaults, routes and options are all still there`, async ({
    server,
  }) => {
    expect(breaks(JSON.parse(text("contract.json")), await contract(server))).toEqual([]);
  });

  test(`${release}: a file opens, and so does a report in an address`, async ({
    app,
    page,
    server,
  }) => {
    await app.choose(path("stock.berylz"), () => app.button("Open a file…").click());
    await app.prints(QUINCE, "Médlar");
    await expect(app.printed().locator("image")).toBeVisible();
    await page.goto(`${server.url}view.html${inline}`);
    await app.prints("Quince 4", "Medlar 11");
  });

  test(`${release}: a server keeps its people, rights, links, universes and schedules`, async ({
    app,
    page,
    server,
    request,
  }) => {
    restore(server);
    await page.goto(`${server.url}view.html${link}`);
    await page.getByLabel("Password").fill(LINK_PASSWORD);
    await app.button("Open").click();
    await app.prints("Peru", "Alder Cycles 100.00", "Cedar Ltd 400.00", "500.00");

    const bo = new Api(request, server.url);
    await bo.ask("POST", "session", { name: "Bo", password: PASSWORD });
    expect([
      (await bo.send("GET", item)).status(),
      (await bo.send("DELETE", item)).status(),
    ]).toEqual([200, 403]);
    const get = async (route: string) =>
      page.request.get(`${server.url}api/${route}`, {
        headers: { Authorization: `Bearer ${token}` },
      });
    expect(await (await get("connections/Shop/objects")).json()).toMatchObject([
      { name: "customers" },
    ]);
    expect(await (await get("connections/universe:Sample company/universe")).text()).toContain(
      "Revenue",
    );
    expect(await (await get(`${item}/schedules`)).text()).toContain("Europe/Paris");
    const [instance] = await (await get(`${schedule}/instances`)).json();
    const pdf = test.info().outputPath("instance.pdf");
    writeFileSync(pdf, await (await get(`${item}/instances/${instance.id}/files/0`)).body());
    expect(pdfPages(pdf)[0]).toContain("700.00");
  });

  test(`${release}: a browser keeps its reports, projects and options, and sends the save that waited`, async ({
    page,
    server,
  }) => {
    restore(server);
    await page.goto(`${server.url}api/health`);
    await writeStorage(page, text("browser.json"));
    await page.goto(server.url);
    const app = await signIn(new Designer(page), "Ada");
    await expect
      .poll(async () => (await new Api(page.request, server.url).ask("GET", item)).version)
      .toBe(2);

    await app.button("Projects…").click();
    await press(app.dialog("Workbench").getByRole("listitem", { name: "Autumn" }), "Open all");
    await app.view("Preview");
    await app.prints(QUINCE, "Médlar");
    await (await Folders.open(app)).item("Credit").dblclick();
    await expect(page.getByLabel("Report name")).toHaveValue("Credit");
    await app.view("Split");
    await app.prints("700.00");
    await expect(app.inspector.getByLabel("Title", { exact: true })).toHaveValue("On the train");
    await app.menu("File", "New Blank Report");
    await expect(app.inspector.getByLabel("Page width")).toHaveValue("8.268");
  });
}
