// The rarely used parts of the worker: what is loaded when, and what happens when one cannot be had.

import { readdirSync } from "node:fs";
import { expect, test } from "./support/fixtures.js";
import { FRUIT } from "./support/office.js";
import { pdfPages, run } from "./support/pdf.js";
import type { Designer } from "./support/designer.js";

const PART = /part-(\w+)-\w+\.wasm/;

async function exportWord(app: Designer): Promise<void> {
  await app.button("Export").click();
  await app.page.getByRole("dialog").getByLabel("Format").selectOption({ label: "Word" });
  await app.page.getByRole("dialog").getByRole("button", { name: "Export", exact: true }).click();
}

const wordsOf = (path: string) =>
  run(
    "python3",
    "-c",
    "import sys, zipfile; print(zipfile.ZipFile(sys.argv[1]).read('word/document.xml'))",
    path,
  );

test.skip(!readdirSync("dist").some((name) => PART.test(name)), "Only a release is split.");

test.describe("without the service worker", () => {
  test.use({ serviceWorkers: "block" });

  test("a listing is designed, previewed and exported as PDF by the core alone", async ({
    app,
    page,
    context,
  }) => {
    await app.drop(FRUIT);
    await app.saved();
    const parts: string[] = [];
    await context.route(PART, (route) => {
      parts.push(route.request().url().match(PART)![1]);
      return route.continue();
    });
    await page.reload();
    await app.set("Title", "Harvest");
    await app.view("Preview");
    await app.prints("Harvest");
    await app.drop({ ...FRUIT, name: "orchard.csv" });
    await app.prints("Orchard");
    expect(pdfPages(await app.exportPdf())[0]).toContain("Medlar 11");
    expect(parts).toEqual([]);
    expect(wordsOf((await app.download(() => exportWord(app))).path)).toContain("Medlar");
    expect(parts).toContain("exports");
  });

  test("a part that cannot be downloaded is named as the cause, and is tried again", async ({
    app,
    page,
    context,
  }) => {
    const exports = /part-exports/;
    await context.route(exports, (route) => route.abort());
    await app.drop(FRUIT);
    await app.saved();
    await page.reload();
    await exportWord(app);
    await expect(page.getByText("A part of Beryl could not be downloaded.")).toBeVisible();
    await context.unroute(exports);
    expect(wordsOf((await app.download(() => exportWord(app))).path)).toContain("Medlar");
  });

  test("the designer's dialogs need no part", async ({ app, page, context }) => {
    await app.drop(FRUIT);
    await app.saved();
    await context.route(PART, (route) => route.abort());
    await page.reload();
    await app.button("Export").click();
    await expect(page.getByRole("dialog").getByLabel("Format")).toBeVisible();
  });
});

test("the parts are kept for use offline", async ({ app, page, server }) => {
  await page.evaluate(() => navigator.serviceWorker.ready);
  await app.drop(FRUIT);
  await app.saved();
  await server.stop();
  await page.reload();
  expect(wordsOf((await app.download(() => exportWord(app))).path)).toContain("Medlar");
});
