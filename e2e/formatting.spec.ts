// Styled text, scripts, fonts, pictures, locales and the page options, from the designer to the PDF.

import { readFileSync } from "node:fs";
import type { Designer } from "./support/designer.js";
import { expect, test } from "./support/fixtures.js";
import { pdfPages, run } from "./support/pdf.js";

const text = "item,price\nKettle,1250.5\nMug,-4.25\nJug,7\n";

async function openShop(app: Designer): Promise<void> {
  await app.drop({ name: "shop.csv", text });
  await expect(app.printed()).toContainText("Kettle");
  await app.view("Split");
}

test("text is styled where it stands, and stays so when it is edited again", async ({
  app,
  page,
}) => {
  await openShop(app);
  await app.button("Text Object").click();
  await app.click(await app.at("Report Header", 4, 0.5));
  await page.keyboard.type("Plain ");
  await page.keyboard.press("Control+b");
  await page.keyboard.type("strong");
  await page.keyboard.press("Control+b");
  await page.keyboard.type(" big");
  for (let letter = 0; letter < 3; letter++) await page.keyboard.press("Shift+ArrowLeft");
  await page.getByLabel("Text size").selectOption("18");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Enter");
  await page.keyboard.type("ger");
  await page.keyboard.press("Escape");

  await expect(app.printed().getByText("strong")).toHaveAttribute("font-weight", "700");
  await expect(app.printed().getByText("bigger")).toHaveAttribute("font-size", "360");
  await expect(app.printed().getByText("Plain")).toHaveCSS("white-space-collapse", "preserve");
  await expect(app.printed().getByText("Plain")).not.toHaveAttribute("font-weight");
  expect(pdfPages(await app.exportPdf())[0].join(" ")).toMatch(/Plain strong bigger/);
});

test("the toolbar's Bold is for the selected words while text is typed, and thin underlines are not snapped away", async ({
  app,
  page,
}) => {
  await openShop(app);
  await app.click(await app.on(app.object("price")));
  await app.button("Text Object").click();
  await app.click(await app.at("Report Header", 4, 0.5));
  await page.keyboard.type("Pay now");
  await expect(app.inspector).toContainText("Select an object to format it");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Control+Shift+ArrowLeft");
  await app.button("Bold").click();
  await app.button("Underline").click();
  await page.keyboard.press("Escape");
  await expect(app.printed().getByText("now")).toHaveAttribute("font-weight", "700");
  await expect(app.printed().getByText("Pay")).not.toHaveAttribute("font-weight");
  await expect(app.printed().locator("rect.thin")).toHaveCSS("shape-rendering", "auto");
});

test("a locale, accounting and highlighting change how numbers print", async ({ app }) => {
  await openShop(app);
  await app.inspector.getByLabel("Locale").selectOption("German (Germany)");
  await app.click(await app.on(app.object("price")));
  await app.inspector.getByLabel("Accounting", { exact: true }).check();
  await app.menu("Format", "Highlighting Expert…");
  const expert = app.dialog("Highlighting Expert");
  await expert.getByLabel("Comparison").selectOption("is less than");
  await expert.getByLabel("Value", { exact: true }).fill("0");
  await expert.getByLabel("Font style").selectOption("Italic");
  await app.button("OK").click();
  await expect(app.printed().getByText("(4,25)")).toHaveAttribute("font-style", "italic");
  await expect(app.printed().getByText("1.250,50")).not.toHaveAttribute("font-style");

  await app.button("Format Painter").click();
  await app.click(await app.on(app.object("item")));
  await expect(app.printed().getByText("Mug")).toHaveAttribute("fill", "#b91c1c");
});

test("a guideline carries its objects, a lock holds them, and the preview moves them too", async ({
  app,
  page,
}) => {
  await openShop(app);
  await app.click(await app.on(app.object("item")));
  await app.set("Width", "1");
  const ruler = async (inches: number) => ({
    x: (await app.at("Details", inches)).x,
    y: (await app.on(page.locator(".ruler"))).y,
  });
  await app.click(await ruler(1));
  await app.drag(await ruler(1), await ruler(2));
  const left = app.inspector.getByLabel("X", { exact: true });
  await expect(left).toHaveValue("1");

  const sheet = (await app.printed().boundingBox())!;
  await expect
    .poll(async () => (await app.printed().getByText("Kettle").boundingBox())!.x)
    .toBeGreaterThan(sheet.x + sheet.width / 8.5);
  const from = await app.on(app.printed().getByText("Kettle"));
  await app.drag(from, { x: from.x + sheet.width / 17, y: from.y });
  await expect(left).toHaveValue("1.5");
  await app.inspector.getByRole("button", { name: "Lock Position" }).click();
  await app.drag(await app.on(app.object("item")), await app.at("Details", 0.5));
  await expect(left).toHaveValue("1.5");
  await expect(left).toBeDisabled();
});

test("columns and a box across sections are set up by hand", async ({ app }) => {
  await openShop(app);
  await app.click(await app.on(app.object("price")));
  await app.menu("Edit", "Delete");
  await app.click(await app.on(app.object("item")));
  await app.set("Width", "2");
  await app.button("Box").click();
  await app.drag(await app.at("Page Header", 5), await app.at("Page Footer", 6, 0.1));
  await app.set("Line colour", "#123456");
  await expect
    .poll(async () => (await app.printed().locator('[stroke="#123456"]').boundingBox())?.height)
    .toBeGreaterThan(700);

  await app.button("D Details").click();
  await app.inspector.getByLabel("Multiple columns").check();
  await app.inspector.getByLabel("Column order").selectOption("Across, then down");
  await expect(app.inspector).toContainText("The page holds 3 columns");
  expect(pdfPages(await app.exportPdf())[0]).toContain("Kettle Mug Jug");
});

test("a user's font, TIFF and SVG reach the PDF, and an SVG's script does not run", async ({
  app,
  page,
}) => {
  await openShop(app);
  await app.drop({
    name: "house.ttf",
    text: readFileSync("public/vendor/fonts/NotoSansThai-Bold.ttf"),
  });
  await app.click(await app.on(app.object("item")));
  await app.inspector.getByLabel("Font", { exact: true }).selectOption("Noto Sans Thai");
  await expect(app.printed().getByText("Kettle")).toHaveAttribute("font-family", /^Own/);
  expect(
    await page.evaluate(
      () => [...document.fonts].filter((face) => face.family.startsWith("Own")).length,
    ),
  ).toBe(1);

  await app.button("RF Report Footer").click();
  await app.drop({ name: "scan.tiff", text: readFileSync("e2e/files/logo.tiff") });
  await expect(app.printed().locator("image")).toHaveCount(1);
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20" onload="throw 1"><circle r="9" cx="9" cy="9"/></svg>';
  await app.drop({ name: "mark.svg", text: svg });
  await expect(app.printed().locator("image")).toHaveCount(2);
  const pdf = await app.exportPdf();
  expect(run("pdffonts", pdf)).toMatch(/\+Own.* yes yes yes/);
  expect(run("pdfimages", "-list", pdf).match(/image +\d+ +\d+/g)).toEqual([
    expect.stringMatching(/48 +48/),
  ]);
});

/** A placeable WMF, by MS-WMF: a red rectangle, an inch by half an inch. */
const METAFILE = Buffer.from(
  new Uint16Array([
    0xcdd7,
    0x9ac6,
    0,
    0,
    0,
    1000,
    500,
    1000,
    0,
    0,
    0xcdd7 ^ 0x9ac6 ^ 500,
    1,
    9,
    0x300,
    30,
    0,
    1,
    7,
    0,
    0,
    7,
    0,
    0x02fc,
    0,
    0x00ff,
    0,
    0,
    4,
    0,
    0x012d,
    0,
    7,
    0,
    0x041b,
    500,
    1000,
    0,
    0,
    3,
    0,
    0,
  ]).buffer,
);

test("a metafile is inserted at its own size, and one that is cut short is refused", async ({
  app,
  page,
}) => {
  await openShop(app);
  await app.drop({ name: "half.wmf", text: METAFILE.subarray(0, 60) });
  await expect(page.getByRole("alert")).toContainText(
    "half.wmf cannot be used: it is damaged or cut short.",
  );
  await app.drop({ name: "flag.wmf", text: METAFILE });
  await expect(app.printed().locator('.figure [fill="#ff0000" i]')).toBeVisible();
  await expect(page.locator('.sheet [fill="#ff0000" i]')).toBeVisible();
  await expect(app.printed().locator(".extent")).toHaveAttribute("width", "1440");
  await expect(app.printed().locator(".extent")).toHaveAttribute("height", "720");
  await expect(app.inspector).toContainText("Alternative text");
  await expect(app.inspector).not.toContainText("Crop");
});

test("a link opens another report, and a tool tip shows", async ({ app, context }) => {
  await app.drop({ name: "prices.csv", text: "name,crates\nQuince,4\n" });
  await app.saved();
  await app.button("Start Page").click();
  await openShop(app);
  await app.click(await app.on(app.object("Item")));
  await app.inspector.getByText("Link", { exact: true }).click();
  await app.set("Hyperlink", "report:Prices");
  await app.set("Tool tip", "<See prices>");
  await expect(app.printed().locator("a > title")).toHaveText("<See prices>");
  const [opened] = await Promise.all([
    context.waitForEvent("page"),
    app.printed().locator("a").click(),
  ]);
  await expect(opened.getByLabel("Report name")).toHaveValue("Prices");
  await opened.goto(opened.url().replace(/#.*/, "#/named/Price%20List"));
  await expect(opened.getByLabel("Report name")).toHaveValue("Price List");
});

test("other scripts' fonts come on demand, stay for offline use, and copy out of the PDF", async ({
  app,
  page,
  context,
  server,
}) => {
  await page.evaluate(() => navigator.serviceWorker.ready);
  await page.reload();
  await app.drop({ name: "names.csv", text: "name,n\n한국어,1\nสวัสดี,2\nनमस्ते,3\n" });
  await expect(app.printed().getByText("한국어")).toHaveAttribute("font-family", /NotoSansKR/);
  await app.saved();
  const kept = await page.evaluate(async () => {
    const name = (await caches.keys()).find((name) => name.endsWith("fonts"))!;
    return (await (await caches.open(name)).keys()).map(({ url }) => url).join();
  });
  expect(kept).toMatch(/NotoSansKR/);
  expect(kept).not.toMatch(/NotoSansSC/);

  await server.stop();
  await context.setOffline(true);
  await page.reload();
  expect(pdfPages(await app.exportPdf())[0]).toEqual(
    expect.arrayContaining(["한국어 1", "สวัสดี 2", "नमस्ते 3"]),
  );
  await expect(app.statusBar).toContainText("No problems");
});

test("Thai that can wrap fetches its dictionary, and says so if it cannot", async ({
  app,
  page,
}) => {
  const thai = (name: string, can_grow: boolean) => {
    const content = { text: [{ text: "เด็กไปศึกษาภาษาของประเทศ" }] };
    const bounds = { left: 0, top: 0, width: 1300, height: 270 };
    const sections = [{ height: 270, objects: [{ content, bounds, format: { can_grow } }] }];
    return { name, text: JSON.stringify({ format: 1, report_header: { sections } }) };
  };
  const dictionary = "**/vendor/fonts/ThaiWords.icu";
  let requests = 0;
  await page
    .context()
    .route(dictionary, (route) => (requests++ ? route.continue() : route.abort()));
  const show = async (name: string, canGrow: boolean) => {
    await app.drop(thai(`${name}.beryl`, canGrow));
    await expect(page.getByLabel("Report name")).toHaveValue(name);
    await app.view("Preview");
    await expect(app.printed()).toContainText("เด็ก");
  };

  await show("One line", false);
  expect(requests).toBe(0);
  await show("Unreachable", true);
  await app.button(/1 (problem|warning)/).click();
  await expect(page.getByText("Thai may break inside words.")).toBeVisible();
  await page.keyboard.press("Escape");
  await show("Words", true);
  await expect(app.printed().locator("text")).toHaveText(["เด็กไปศึกษา", "ภาษาของ", "ประเทศ"]);
});
