// A file for each group: as a zip in the browser, and from a schedule to a destination and by mail.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "./support/mail.js";
import { Folders, choose, press } from "./support/office.js";
import { picture } from "./support/picture.js";
import { pdfPages, run } from "./support/pdf.js";
import { Api, CUSTOMERS, line } from "./support/sharing.js";

test.use({ viewport: { width: 1280, height: 800 } });

const COLUMNS = { Number: "number", Customer: "string", Amount: "number" };
const ROWS =
  "Number,Customer,Amount\n1001,Åse/Co,10\n1001,Åse/Co,15\n1002,Birch,40\n1003,Cedar,0\n";
const INVOICES = {
  format: 1,
  tables: [
    {
      name: "inv",
      source: { file: { path: "inv.csv" } },
      fields: Object.entries(COLUMNS).map(([name, type]) => ({ name, type })),
    },
  ],
  formulas: [{ name: "Each", formula: { text: "WhilePrintingRecords; 120 / {inv.Amount}" } }],
  groups: [{ field: "{inv.Number}", footer: line("Sum({inv.Amount}, group 1)") }],
  details: line("{@Each}"),
};

test("a zip has a file for each group, offline, and names the one that failed", async ({
  app,
  page,
  server,
}) => {
  await page.evaluate(() => navigator.serviceWorker.ready);
  await app.drop(
    { name: "Invoices.beryl", text: JSON.stringify(INVOICES) },
    { name: "inv.csv", text: ROWS },
  );
  await app.saved();
  await server.stop();
  await page.reload();

  await app.button("Export").click();
  const dialog = app.dialog("Export");
  await dialog.getByLabel("A file for each Number, in a zip").check();
  await expect(dialog.getByLabel("Pages")).toBeHidden();
  const preview = dialog.getByRole("status", { name: "Preview of the files" });
  await dialog.getByLabel("File name").pressSequentially("{inv.Invoice}");
  await expect(preview).toContainText("{inv.Invoice} is no field or parameter of the report");
  await dialog.getByLabel("File name").fill("{inv.Number} ");
  await choose(dialog, "Insert", "Customer");
  await expect(preview).toHaveText("1001 Åse_Co.pdf1002 Birch.pdf1003 Cedar.pdf");
  await picture(page, "export");

  const zip = await app.download(() => press(dialog, "Export"));
  const folder = test.info().outputPath("unzipped");
  run("python3", "-m", "zipfile", "-e", zip.path, folder);
  expect([zip.name, ...readdirSync(folder).sort()]).toEqual([
    "Invoices.zip",
    "1001 Åse_Co.pdf",
    "1002 Birch.pdf",
    "Missing files.txt",
  ]);
  expect(pdfPages(join(folder, "1001 Åse_Co.pdf"))).toEqual([["12.00", "8.00", "25.00"]]);
  await expect(page.getByText("The zip lacks 1 of 3 files")).toBeVisible();

  await app.saved();
  await page.reload();
  await app.button("Export").click();
  await dialog.getByLabel("A file for each Number, in a zip").check();
  await expect(dialog.getByLabel("File name")).toHaveValue("{inv.Number} {inv.Customer}");
});

test("a billing run is set up in words, fails for one customer, and is resumed", async ({
  app,
  page,
  server,
  shop,
  mail,
}) => {
  await shop.introduce(page.request, server);
  shop.sql("UPDATE customers SET country = 'Nobody' WHERE id = 2");
  await new Api(page.request, server.url).store(
    { ...CUSTOMERS, groups: [{ field: "{c.name}" }] },
    "Credit",
  );
  await page.reload();
  await app.button("People").click();
  const people = app.dialog("People");
  await people.getByRole("tab", { name: "Destinations" }).click();
  await choose(people, "Kind", "SFTP");
  await press(people, "Test");
  await expect(people.getByRole("alert")).toHaveText("SFTP needs a user.");
  await picture(page, "sftp");
  await choose(people, "Kind", "Folder on the server");
  await people.getByLabel("Name").fill("Print shop");
  await people.getByRole("textbox", { name: "Folder" }).fill("print");
  await press(people, "Test");
  await expect(people).toContainText("It works");
  await press(people, "Save");
  await expect(people.getByRole("button", { name: "Print shop" })).toBeVisible();
  await page.keyboard.press("Escape");

  const folders = await Folders.open(app);
  await folders.go("Public");
  await folders.item("Credit").dblclick();
  await expect(page.getByLabel("Report name")).toHaveValue("Credit");
  await app.menu("File", "Schedules…");
  const dialog = app.dialog("Schedules");
  await picture(page, "weekly");
  await choose(dialog, "When", "Every year");
  await choose(dialog, "Month", "February");
  await dialog.getByLabel("Day", { exact: true }).selectOption({ label: "The last day" });
  await dialog.getByLabel("Time", { exact: true }).fill("18:30");
  await expect(dialog).toContainText(/Next: \w+ \d+-02-2[89] 18:30/);
  await dialog.getByLabel("A file for each name").check();
  await dialog.getByLabel("File name").fill("{c.id:000}");
  await choose(dialog, "Password", "A fixed password");
  await dialog.getByLabel("Fixed password", { exact: true }).pressSequentially("hunter2");
  await choose(dialog, "Destination", "Print shop");
  await choose(dialog, "Each group to", "mail");
  await dialog.getByLabel("Subject").pressSequentially("Rechnung {c.id}");
  await dialog.getByLabel("Message").pressSequentially("Dear {c.name},\nyour invoice is attached.");
  await dialog.getByLabel("Failures to").fill("ada@example.com");
  await expect(dialog.getByRole("status", { name: "Preview of the files" })).not.toBeEmpty();
  await picture(page, "delivery");
  await press(dialog, "Save");
  await expect(dialog.getByRole("row").nth(1)).toHaveText(
    "Alder Cycles1peru@example.comRechnung 1001.pdf",
  );
  await expect(dialog).toContainText("Dear Alder Cycles,");
  await picture(page, "recipients");

  await press(dialog, "Run now");
  const runs = dialog.getByRole("list", { name: "Instances" });
  await expect(runs).toContainText("Sent 2 of 3 messages. Put 3 files in Print shop.");
  await runs.getByText("Files and deliveries").click();
  await expect(runs.getByRole("row", { name: /002\.pdf/ })).toContainText(
    "Not delivered: nobody@example.com",
  );
  await picture(page, "failed");
  expect(readdirSync(join(server.dataDir, "deliveries/print"))).toEqual([
    "001.pdf",
    "002.pdf",
    "003.pdf",
  ]);

  expect(
    run("pdfinfo", "-upw", "hunter2", join(server.dataDir, "deliveries/print/001.pdf")),
  ).toContain("AES-256");

  const start = await page.context().newPage();
  await start.goto(server.url);
  await expect(start.getByRole("region", { name: "Failed runs" })).toContainText(
    "Sent 2 of 3 messages.",
  );
  await picture(start, "start");
  await start.getByRole("button", { name: "Dismiss" }).click();
  await expect(start.getByRole("region", { name: "Failed runs" })).toBeHidden();
  await start.close();

  shop.sql("UPDATE customers SET country = 'Chile' WHERE id = 2");
  await press(dialog, "Resume");
  await expect(runs).toContainText(/Done.*Sent 3 messages\./s);
  expect(mail.received.map(({ subject }) => subject)).toEqual([
    "Rechnung 1",
    "Rechnung 3",
    "Failed: Credit",
    "Rechnung 2",
  ]);
  await dialog.getByRole("tab", { name: "Settings" }).click();
  await expect(dialog.getByLabel("Time", { exact: true })).toHaveValue("18:30");
});
