// Letterheads, watermarks, SVG pictures and underlays, from the designer to the PDF.

import { readFileSync, writeFileSync } from "node:fs";
import type { Designer } from "./support/designer.js";
import { expect, test } from "./support/fixtures.js";
import { pdfPages, run } from "./support/pdf.js";

const LETTERHEAD = "e2e/files/letterhead.pdf";
const SLOGAN = "Gear for the long way round";

const text = (words: string, top: number, height = 300) => ({
  content: { text: [{ text: words }] },
  bounds: { left: 0, top, width: 5000, height },
});

/** Two pages, with room for a letterhead. */
async function openLetter(app: Designer, more: object = {}): Promise<void> {
  const report = {
    format: 1,
    page: {
      width: 12240,
      height: 15840,
      margins: { left: 720, right: 720, top: 2300, bottom: 1100 },
    },
    report_header: {
      sections: [{ height: 900, objects: [text("Dear Ann", 0)], format: { new_page_after: true } }],
    },
    report_footer: { sections: [{ height: 600, objects: [text("Yours", 0)] }] },
    ...more,
  };
  await app.drop({ name: "letter.beryl", text: JSON.stringify(report) });
  await app.view("Split");
  await expect(app.printed()).toContainText("Dear Ann");
}

async function addBackground(app: Designer, path: string): Promise<void> {
  await app.choose(path, () => app.button("Add background…").click());
}

test("a letterhead lies behind the first and later pages, and can be left to the paper", async ({
  app,
  page,
}) => {
  await openLetter(app);
  await app.menu("File", "Stationery…");
  const first = page.getByRole("group", { name: "Background 1" });
  const second = page.getByRole("group", { name: "Background 2" });
  await addBackground(app, LETTERHEAD);
  await first.getByLabel("Behind").selectOption("The first page");
  await addBackground(app, LETTERHEAD);
  await second.getByLabel("PDF page").selectOption("Page 2");
  await second.getByLabel("Behind").selectOption("Later pages");
  await app.button("Done").click();

  await expect(app.printed().locator("image")).toHaveAttribute("href", /^data:image\/svg/);
  const designed = page.locator(".sheet .background img").first();
  await expect(designed).toHaveJSProperty("naturalWidth", 612);
  const pdf = await app.exportPdf();
  const [one, two] = pdfPages(pdf).map((lines) => lines.join(" "));
  expect(one).toContain(SLOGAN);
  expect(two).toContain("www.larkspur.example");
  expect(two).not.toContain(SLOGAN);
  expect(run("pdfimages", "-list", pdf)).not.toContain(" image ");

  await app.menu("File", "Stationery…");
  await first.getByLabel("Show without printing").check();
  await app.button("Done").click();
  await app.saved();
  await page.reload();
  await app.view("Split");
  await expect(app.printed().locator("image")).toHaveCount(1);
  await expect(designed).toHaveJSProperty("naturalWidth", 612);
  expect(pdfPages(await app.exportPdf())[0]).toEqual(["Dear Ann"]);
});

test("a watermark is typed, turned, and then set by a formula", async ({ app, page }) => {
  await openLetter(app);
  await app.menu("File", "Stationery…");
  const dialog = app.dialog("Stationery");
  for (const [label, value] of Object.entries({ Text: "DRAFT", Angle: "-20" })) {
    await dialog.getByLabel(label, { exact: true }).fill(value);
    await page.keyboard.press("Tab");
  }
  await expect(app.printed().locator(".stationery g")).toHaveAttribute(
    "transform",
    /^rotate\(-340/,
  );
  await expect(app.printed().locator(".stationery")).toHaveText("DRAFT");

  await app.button("Text formula").click();
  await page.keyboard.insertText('If PageNumber = 1 Then "ORIGINAL"');
  await app.dialog("Formula Workshop").getByRole("button", { name: "Done" }).click();
  await expect(dialog.locator(".stationery")).toHaveText("ORIGINAL");
  await app.button("Done").click();
  const pages = run("pdftotext", "-raw", await app.exportPdf(), "-").replace(/[ \n]/g, "");
  expect(pages.split("\f")).toEqual(["DearAnnORIGINAL", "YoursDRAFT", ""]);
});

test("a locked or damaged file is refused in the dialog, with its cause", async ({ app }, info) => {
  const locked = info.outputPath("locked.pdf");
  run("qpdf", "--encrypt", "secret", "secret", "256", "--", LETTERHEAD, locked);
  const cut = info.outputPath("cut.svg");
  writeFileSync(cut, readFileSync("e2e/files/logo.svg").subarray(0, 300));
  await openLetter(app);
  await app.menu("File", "Stationery…");
  const alert = app.dialog("Stationery").getByRole("alert");
  await addBackground(app, locked);
  await expect(alert).toContainText("locked.pdf cannot be used: the PDF is locked.");
  await addBackground(app, cut);
  await expect(alert).toContainText("cut.svg cannot be used: the SVG is damaged");
  await expect(app.button("Remove background")).toHaveCount(0);
});

test("an SVG and a PDF are inserted as pictures, and stay drawings", async ({ app, page }) => {
  await openLetter(app);
  await app.drop({ name: "logo.svg", text: readFileSync("e2e/files/logo.svg") });
  await expect(page.locator(".sheet .object img")).toHaveJSProperty("naturalWidth", 240);
  await app.drop({ name: "letterhead.pdf", text: readFileSync(LETTERHEAD) });
  await expect(app.printed().locator("image")).toHaveCount(2);
  expect(run("pdfimages", "-list", await app.exportPdf())).not.toContain(" image ");
});

test("an underlaid section lies under what follows, where its objects can be moved", async ({
  app,
}) => {
  const objects = [text("Form", 0), text("Signature", 3000)];
  await openLetter(app, {
    page_header: { sections: [{ height: 11000, objects, format: { underlay: true } }] },
    details: { sections: [{ height: 600 }] },
  });
  await app.view("Design");
  const details = await app.at("Details", 0, 0);
  expect((await app.on(app.object("Form"), 0, 0)).y).toBeCloseTo(details.y, 0);

  const from = await app.on(app.object("Signature"));
  await app.drag(from, await app.at("Details", 5, 0.25));
  expect((await app.on(app.object("Signature"))).y).toBeLessThan(from.y - 100);
  // Details has no records, so only an object that is still in the page header prints.
  expect(pdfPages(await app.exportPdf())[1]?.join(" ")).toContain("Signature");
});
