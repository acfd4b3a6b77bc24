// Translating a report, printing it in its customers' languages, and the viewer in its reader's.

import { readFileSync, writeFileSync } from "node:fs";
import type { Browser, BrowserContextOptions, Locator } from "@playwright/test";
import { Designer } from "./support/designer.js";
import { expect, test } from "./support/fixtures.js";
import { pdfPages, run } from "./support/pdf.js";
import { Folders } from "./support/office.js";
import { test as withShop } from "./support/postgres.js";

const text = (words: string): object => ({
  content: {
    text: words
      .split(/[[\]]/)
      .map((part, index) => (index % 2 ? { field: part } : { text: part }))
      .filter((part) => part.text !== ""),
  },
  bounds: { left: 0, top: 0, width: 5000, height: 270 },
});
const line = (words: string): object => ({ sections: [{ height: 270, objects: [text(words)] }] });

/** As Beryl 0.1.0 saved it. */
const NOTE = {
  format: 1,
  parameters: [{ name: "Sum", type: "currency", prompt: "Amount owed", default: ["1234.5"] }],
  report_header: line("Reminder"),
  details: line("Please pay [{?Sum}] today"),
  page_footer: line("[PageNofM]"),
};
const TRANSLATED = {
  ...NOTE,
  languages: {
    follow_reader: true,
    translations: {
      de: {
        Reminder: { text: "Mahnung" },
        "Please pay {?Sum} today": { text: "Bitte heute {?Sum} zahlen" },
        "Amount owed": { text: "Offener Betrag" },
      },
    },
  },
};

async function openReport(app: Designer, report: object): Promise<void> {
  await app.drop({ name: "Note.beryl", text: JSON.stringify(report) });
  await app.view("Preview");
}

async function languages(app: Designer): Promise<Locator> {
  await app.menu("Report", "Languages…");
  return app.dialog("Languages");
}

async function type(box: Locator, words: string): Promise<void> {
  await box.click();
  await box.press("Control+a");
  await box.pressSequentially(words);
}

async function stranger(
  browser: Browser,
  address: string,
  options: BrowserContextOptions,
): Promise<Designer> {
  const page = await (await browser.newContext(options)).newPage();
  await page.goto(address);
  return new Designer(page);
}

async function addressOf(app: Designer): Promise<string> {
  await app.menu("File", "Share…");
  await app.dialog("Share").getByRole("tab", { name: "Without a server" }).click();
  return app.dialog("Share").getByLabel("Address").inputValue();
}

const firstPage = (reader: Designer): Locator => reader.page.locator(".page").first();

test("texts are translated side by side, and outlast an edit, Undo and a reload", async ({
  app,
  page,
}) => {
  await openReport(app, NOTE);
  await app.prints("Reminder", "Please pay $1,234.50 today", "Page 1 of 1");
  let dialog = await languages(app);
  await dialog.getByLabel("Add a language").selectOption({ label: "German" });
  await expect(dialog.getByRole("button", { name: /^German/ })).toContainText("3 to do");
  await dialog.getByLabel("Only what is to do").check();
  await type(dialog.getByLabel("Reminder"), "Mahnung");
  await type(dialog.getByLabel("Amount owed"), "Offener Betrag");
  const pay = dialog.getByLabel("Please pay {?Sum} today");
  await type(pay, "Bitte heute {?Summe} zahlen");
  await expect(dialog).toContainText("it has {?Summe}, which the text does not");
  await type(pay, "{?Sum} bitte heute zahlen");
  await expect(dialog.getByRole("button", { name: /^German/ })).toContainText("Complete");
  await app.button("OK").click();

  await page.getByLabel("Language", { exact: true }).first().selectOption({ label: "Deutsch" });
  const german = ["Mahnung", "1.234,50\u00a0$ bitte heute zahlen", "Seite 1 von 1"];
  await app.prints(...german);
  await expect(app.printed()).toHaveAttribute("lang", "de-DE");
  expect(pdfPages(await app.exportPdf())[0]?.[0]).toBe("Mahnung");

  await app.view("Design");
  await app.object("Reminder").dblclick({ force: true });
  await page.keyboard.press("Control+a");
  await page.keyboard.type("Final reminder");
  await page.keyboard.press("Escape");
  await app.view("Preview");
  await app.prints("Final reminder");
  await expect(app.statusBar).toContainText("1 problem");
  await page.keyboard.press("Control+z");
  await app.prints(...german);
  await page.keyboard.press("Control+y");

  dialog = await languages(app);
  await expect(dialog).toContainText("It was made for “Reminder”.");
  await dialog.getByRole("button", { name: "It is right" }).click();
  await app.button("OK").click();
  await app.prints(...german);
  await app.saved();
  await page.reload();
  await app.view("Preview");
  await app.prints(...german);
});

test("a translator's file goes out and comes back", async ({ app }) => {
  await openReport(app, TRANSLATED);
  const dialog = await languages(app);
  const file = await app.download(() => app.button("Export for a translator").click());
  expect(file.name).toBe("Note.de.po");
  run("msgfmt", "--check", "-o", `${file.path}.mo`, file.path);

  const french = test.info().outputPath("fr.po");
  const returned = readFileSync(file.path, "utf8")
    .replace("Language: de", "Language: fr_FR")
    .replace("Mahnung", "Rappel")
    .replace("Bitte heute {?Sum} zahlen", "Payez aujourd’hui");
  writeFileSync(french, returned);
  await app.choose(french, () => app.button("Import…").click());
  await expect(dialog.getByRole("status")).toContainText("Took 3 translations into French.");
  await expect(dialog.getByRole("status")).toContainText("it lacks {?Sum}");
  await expect(dialog.getByLabel("Reminder")).toHaveValue("Rappel");

  writeFileSync(french, "Reminder;Rappel");
  await app.choose(french, () => app.button("Import…").click());
  await expect(dialog.getByRole("alert")).toContainText("fr.po: line 1");
  await dialog.getByLabel("Print in").selectOption({ label: "French (Canada)" });
  await app.button("OK").click();
  await app.prints("Rappel", "Please pay 1\u00a0234,50\u00a0US$ today", "Page 1 sur 1");
});

test("a group's formula gives each customer their locale", async ({ app, page }) => {
  await app.drop({ name: "bills.csv", text: "Name,Speaks,Owed\nAnke,de,1200.5\nBo,it,3400.5\n" });
  await app.prints("Anke de 1,200.5");
  await app.menu("Report", "Group Expert…");
  const groups = app.dialog("Group Expert");
  await groups.getByRole("button", { name: "Name", exact: true }).click();
  await groups.getByText("Name, locale, order by formula, hierarchy").click();
  await type(groups.getByLabel("Locale formula"), "{bills.Speaks}");
  await app.button("OK").click();
  await app.prints("Anke de 1.200,5");
  await expect(app.printed()).toContainText("Pagina 1 di 1");
  await page.keyboard.press("Control+z");
  await app.prints("Anke de 1,200.5");
});

test("a subreport that opens on demand has the locale of the group that it was opened from", async ({
  app,
}) => {
  const report = { format: 1, details: line("Reminder"), report_footer: line("[PageNofM]") };
  const opener = {
    ...text(""),
    content: { subreport: { name: "Terms", on_demand: true, report } },
  };
  await openReport(app, {
    format: 1,
    formulas: [{ name: "All", formula: { text: "WhileReadingRecords; 1" } }],
    languages: {
      translations: { de: { Reminder: { text: "Mahnung" }, Terms: { text: "Bedingungen" } } },
    },
    groups: [
      {
        field: "{@All}",
        locale: { text: '"de"' },
        header: { sections: [{ height: 270, objects: [opener] }] },
      },
    ],
  });
  await app.printed().getByText("Bedingungen").click();
  await app.prints("Mahnung", "Seite 1 von 1");
});

withShop(
  "a link to the e-invoice has each invoice in its language",
  async ({ app, browser, page, server, shop }) => {
    await shop.introduce(page.request, server);
    await page.reload();
    await app.openSample("E-Invoice");
    await expect(app.statusBar).toContainText("No problems");
    await app.menu("File", "Share…");
    await app.button("Save to a folder…").click();
    await new Folders(page).saveAs("Invoices");
    await app.button("Create link").click();
    await app.dialog("Share").getByLabel("Locale").selectOption({ label: "Dutch (Netherlands)" });

    const reader = await stranger(
      browser,
      await app.dialog("Share").getByLabel("Address").inputValue(),
      {},
    );
    await expect(firstPage(reader)).toContainText("Seite 1 von 1");
    await expect(reader.page.locator("html")).toHaveAttribute("lang", "nl");
    await reader.button(/^11268/).hover();
    await reader.button("Details van 11268").click();
    await expect(firstPage(reader)).toContainText("Facture 11268");
    await expect(firstPage(reader)).toHaveAttribute("lang", "fr-FR");
    await expect(reader.button("Hele rapport")).toBeVisible();

    await reader.button("Exporteren").click();
    const exporting = reader
      .dialog("Exporteren")
      .getByRole("button", { name: "Exporteren", exact: true });
    const { path } = await reader.download(() => exporting.click());
    expect(run("qpdf", "--show-attachment=factur-x.xml", path)).toContain("<ram:ID>11268<");
  },
);

test("the viewer speaks its reader's language, and so does a report that may", async ({
  app,
  browser,
}) => {
  await openReport(app, TRANSLATED);
  const address = await addressOf(app);
  const reader = await stranger(browser, address, { locale: "de-AT" });
  await expect(firstPage(reader)).toContainText("Bitte heute $\u00a01.234,50 zahlen");
  await expect(reader.page.locator("html")).toHaveAttribute("lang", "de");
  await reader.page.getByLabel("Offener Betrag", { exact: true }).fill("7");
  await reader.page.keyboard.press("Enter");
  await expect(firstPage(reader)).toContainText("7,00 zahlen");
  await reader.button("Exportieren").click();
  const dialog = reader.dialog("Exportieren");
  await expect(dialog).toContainText("Die Seiten, wie die Vorschau sie zeigt.");
  const pdf = await reader.download(() =>
    dialog.getByRole("button", { name: "Exportieren" }).click(),
  );
  expect(pdfPages(pdf.path)[0]?.[0]).toBe("Mahnung");
  await reader.page.getByLabel("Sprache").selectOption({ label: "English" });
  await expect(firstPage(reader)).toContainText("Please pay $7.00 today");

  const french = await stranger(browser, address, { locale: "fr-FR" });
  await expect(firstPage(french)).toContainText("Page 1 of 1");
  await expect(french.button("Imprimer")).toBeVisible();

  const english = await stranger(browser, "about:blank", { locale: "en-GB" });
  const fetched: string[] = [];
  english.page.on("request", (request) => fetched.push(request.url()));
  await english.page.goto(address);
  await expect(english.button("Print")).toBeVisible();
  expect(fetched.filter((url) => url.endsWith(".po"))).toEqual([]);
  await english.page.goto(`${address}?locale=xx`);
  await expect(english.page.getByRole("alert")).toContainText("`xx` is not a locale");
});

test("a report from 0.1.0 prints as it did for any reader, offline too", async ({
  app,
  page,
  context,
}) => {
  await openReport(app, NOTE);
  const address = await addressOf(app);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await context.addInitScript(() =>
    Object.defineProperty(navigator, "languages", { value: ["es-ES"] }),
  );
  await context.setOffline(true);
  const reader = new Designer(await context.newPage());
  await reader.page.goto(address);
  await expect(reader.button("Imprimir")).toBeVisible();
  await expect(firstPage(reader)).toContainText("Please pay $1,234.50 today");
  await expect(firstPage(reader)).toContainText("Page 1 of 1");
});
