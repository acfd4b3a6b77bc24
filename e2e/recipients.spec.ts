// What the dialogs tell before anything is sent or shared, and when a change has stopped a link or a schedule.

import type { Locator } from "@playwright/test";
import { Designer } from "./support/designer.js";
import { expect, test } from "./support/mail.js";
import { Folders, PASSWORD, choose, press, signIn } from "./support/office.js";
import { picture } from "./support/picture.js";
import { pdfPages } from "./support/pdf.js";
import { answer } from "./support/questions.js";
import { Api, CUSTOMERS, contents, line } from "./support/sharing.js";

const YEARLY = { cron: "0 0 1 1 *", time_zone: "UTC" };
const PERU = { is_live: true, fixed: { Country: ["Peru"] } };

test.use({ viewport: { width: 1280, height: 800 } });

function table(name: string, columns: Record<string, string>): object {
  const fields = Object.entries(columns).map(([name, type]) => ({ name, type }));
  return { name, source: { table: { connection: "Shop", name } }, fields };
}

const customers = table("customers", {
  id: "number",
  name: "string",
  country: "string",
  credit: "number",
});

/** Each customer's credit, with everybody's in a subreport, and addresses in a table that does not print. */
const STATEMENTS = {
  format: 1,
  tables: [customers, table("contacts", { customer: "number", email: "string" })],
  links: [{ from: "customers", to: "contacts", on: [{ from: "id", to: "customer" }] }],
  groups: [
    {
      field: "{customers.name}",
      header: line("{customers.name}", "Sum({customers.credit}, group 1)"),
    },
  ],
  report_footer: {
    sections: [
      {
        height: 270,
        objects: [
          {
            content: {
              subreport: {
                name: "All credit",
                report: { tables: [customers], report_footer: line("Sum({customers.credit})") },
              },
            },
            bounds: { left: 0, top: 0, width: 4000, height: 270 },
          },
        ],
      },
    ],
  },
};

async function open(app: Designer, name: string, command: string): Promise<Locator> {
  await app.page.reload();
  const folders = await Folders.open(app);
  await folders.go("Public");
  await folders.item(name).dblclick();
  await expect(app.page.getByLabel("Report name")).toHaveValue(name);
  await app.menu("File", `${command}…`);
  return app.dialog(command);
}

test("a burst shows who gets which file before it is saved, and waits until its risk is accepted", async ({
  app,
  page,
  server,
  shop,
  mail,
}) => {
  await shop.introduce(page.request, server);
  shop.sql(`CREATE TABLE contacts (customer int, email text);
    INSERT INTO contacts VALUES (1, 'ann@example.com'), (1, 'al@example.com'), (2, 'bea@example.com')`);
  const api = new Api(page.request, server.url);
  const item = await api.store(STATEMENTS, "Statements");
  const dialog = await open(app, "Statements", "Schedules");
  await dialog.getByLabel("A file for each name").check();
  await choose(dialog, "Each group to", "contacts.email");
  await press(dialog, "Save");

  const rows = dialog.getByRole("table", { name: "Files" }).locator("tbody tr");
  await expect(rows).toHaveText([
    /^Alder Cycles1al@example.com, ann@example.com/,
    /^Birch & Sons1bea@example.com/,
    /^Cedar Ltd1.*Cedar Ltd has no address\./,
  ]);
  await expect(dialog.getByRole("group", { name: "Risk" })).toContainText(
    "The subreport All credit is not linked",
  );
  expect((await api.ask("GET", `${item}/schedules`)).schedules).toEqual([]);
  await picture(page, "recipients");
  const pdf = await app.download(() => press(dialog, "Statements - Alder Cycles.pdf"));
  expect([pdf.name, pdfPages(pdf.path)]).toEqual([
    "Statements - Alder Cycles.pdf",
    [["Alder Cycles 100.00", "700.00"]],
  ]);

  const instances = dialog.getByRole("list", { name: "Instances" });
  await press(dialog, "Run now");
  await expect(instances).toContainText("Nothing was sent.");
  expect(mail.received).toEqual([]);

  await dialog.getByRole("tab", { name: "Recipients" }).click();
  await dialog.getByLabel("I accept this").check();
  await press(dialog, "Run now");
  await expect(instances).toContainText(/Sent 2 of 3 messages\.\s+Cedar Ltd has no address\./);
  expect(mail.received.map(({ to }) => to)).toEqual([
    ["al@example.com", "ann@example.com"],
    ["bea@example.com"],
  ]);
  await picture(page, "instances");
});

test("a schedule whose parameter and group are gone says so, and can be paused and mended", async ({
  app,
  page,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  const api = new Api(page.request, server.url);
  const item = await api.store(CUSTOMERS);
  const schedule = {
    name: "Lima",
    timing: YEARLY,
    bursts: true,
    mail_field: "{c.mail}",
    parameters: { Country: ["Peru"] },
  };
  await api.ask("POST", `${item}/schedules`, schedule);
  const renamed = JSON.parse(
    JSON.stringify({ ...CUSTOMERS, groups: [] }).replaceAll("Country", "Land"),
  );
  await api.ask("PUT", `${item}/content?base=1`, renamed);

  const dialog = await open(app, "Customers", "Schedules");
  const stored = async () => (await api.ask("GET", `${item}/schedules`)).schedules[0];
  await expect(dialog).toContainText("It cannot run. The report has no parameter Country");
  await picture(page, "stale");
  await dialog.getByLabel("Paused").check();
  await press(dialog, "Save");
  await expect
    .poll(async () => (await stored()).schedule)
    .toMatchObject({ is_paused: true, parameters: schedule.parameters });

  await press(dialog, "Remove Country");
  await dialog.getByLabel("Set Land").check();
  await dialog.getByLabel("Land", { exact: true }).fill("Peru");
  await dialog.getByLabel("A file for each group").uncheck();
  await dialog.getByLabel("Paused").uncheck();
  await press(dialog, "Save");
  await expect(dialog).not.toContainText("It cannot run");
  expect(await stored()).toMatchObject({
    obstacle: "",
    schedule: { bursts: false, parameters: { Land: ["Peru"] } },
  });
});

test("the Share dialog names lists, and a link that a save has loosened waits to be reviewed", async ({
  app,
  page,
  request,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  const api = new Api(page.request, server.url);
  const item = await api.store(CUSTOMERS);
  const { token } = await api.ask("POST", `${item}/links`, { terms: { ...PERU, label: "Lima" } });
  const reader = new Api(request, server.url);
  const { pass } = await reader.ask("POST", "link/admission", { token });

  const share = await open(app, "Customers", "Share");
  await expect(share.getByRole("region", { name: "What the link gives away" })).toContainText(
    "3 values in the list of Name: c.name",
  );
  await api.ask("PUT", `${item}/content?base=1`, {
    ...CUSTOMERS,
    record_selection: { text: "{c.country} = {?Country} Or {c.id} = 2" },
  });

  await press(share, "Cancel");
  const folders = await Folders.open(app);
  await folders.go("Public");
  await folders.item("Customers").dblclick();
  await expect(page.getByRole("button", { name: /Version 2/ })).toBeVisible();
  await app.menu("File", "Share…");
  await share.getByRole("tab", { name: "Links" }).click();
  const link = share.getByRole("listitem");
  await expect(link).toContainText(
    "It does not work. The way that {?Country} selects the records of the main report has changed.",
  );
  expect((await reader.send("POST", "link/excerpt", { pass })).status()).toBe(424);
  await press(link, "Review…");
  await expect(link).toContainText("3 records");
  await picture(page, "review");
  await press(link, "Approve version 2");
  await expect(link).not.toContainText("It does not work");
  expect(await contents(await reader.send("POST", "link/excerpt", { pass }))).toContain("Birch");
});

test("saving a report and removing a user both warn of the links and schedules that stop", async ({
  app,
  page,
  browser,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  const api = new Api(page.request, server.url);
  const item = await api.store(CUSTOMERS);
  await api.ask("POST", `${item}/schedules`, { name: "Monthly", timing: YEARLY });
  const { id } = await api.ask("POST", "users", { name: "Ed", password: PASSWORD });
  await api.ask("PUT", `${item}/rights`, {
    inherits: true,
    grants: [{ holder: id, right: "edit" }],
  });

  const ed = new Designer(await (await browser.newContext()).newPage());
  await ed.page.goto(server.url);
  await signIn(ed, "Ed");
  await new Api(ed.page.request, server.url).ask("POST", `${item}/links`, { terms: PERU });
  await press(await open(ed, "Customers", "Share"), "Cancel");
  await ed.view("Design");
  await ed.explorer.getByText("mail", { exact: true }).dblclick();
  await ed.page.keyboard.press("Control+s");
  await expect(
    ed.page.getByText("This version stops Ada's schedule “Monthly” and Ed's live links."),
  ).toBeVisible();
  await picture(ed.page, "saved");

  await page.reload();
  await app.button("People").click();
  const people = app.dialog("People");
  await press(people, "Ed");
  await people.getByLabel("Disabled").check();
  await expect(people).toContainText("1 link and 1 schedule will stop");
  await picture(page, "people");
  await press(people, "Delete");
  expect(await answer(page, "Cancel")).toContain("Delete Ed? 1 link and 1 schedule will stop");
});
