// Reading a report: samples, pages, zoom, the group tree, and a large file.

import { expect, test } from "./support/fixtures.js";
import { pdfPages, run } from "./support/pdf.js";
import { program } from "./support/server.js";

test("each sample shows its first page, opens clean, and exports as the command line does", async ({
  app,
  page,
}) => {
  test.slow();
  const titles = page.locator(".sample > strong");
  await expect(titles.first()).toBeVisible();
  for (const title of await titles.allTextContents()) {
    await expect(page.locator(".sample", { hasText: title }).locator("svg").first()).toBeVisible();
    await app.openSample(title);
    const pages = pdfPages(await app.exportPdf());
    await expect(app.statusBar).toContainText("No problems");
    const rendered = test.info().outputPath("rendered.pdf");
    const name = title
      .toLowerCase()
      .replace("organisation", "org")
      .replace("single ", "")
      .replaceAll(" ", "-");
    run(
      program,
      "render",
      `samples/${name}.${name.startsWith("olap") ? "berylz" : "beryl"}`,
      "-o",
      rendered,
    );
    expect(pages).toEqual(pdfPages(rendered));
    await app.button("Start Page").click();
  }
});

test("the preview has its words where the PDF has them, and they can be selected", async ({
  app,
  page,
}) => {
  await app.openSample("Customer List");
  const words = run("pdftotext", "-bbox", "-l", "1", await app.exportPdf(), "-");
  const sheet = (await app.printed().boundingBox())!;
  for (const [run, last] of [
    ["Customer List", "List"],
    ["Last Year's Sales", "Sales"],
    [/^Page 1 of/, "Page"],
  ] as const) {
    const [, left, top, right, bottom] = words
      .match(new RegExp(`xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">${last}<`))!
      .map(Number);
    const box = await app
      .printed()
      .getByText(run, { exact: true })
      .first()
      .evaluate((span) => span.getBoundingClientRect().toJSON());
    const points = (pixels: number) => (pixels * 612) / sheet.width;
    const [ours, theirs] = last === "Page" ? [box.left, left] : [box.right, right];
    expect(Math.abs(points(ours - sheet.x) - theirs)).toBeLessThan(1);
    expect(
      Math.abs(points((box.top + box.bottom) / 2 - sheet.y) - (top + bottom) / 2),
    ).toBeLessThan(1.5);
  }
  // Firefox draws a line too small if the gaps in it have the interface's size.
  await expect(app.printed().locator("text", { hasText: "Basalt Gear" })).toHaveCSS(
    "font-size",
    "180px",
  );
  const [from, to] = ["Basalt Gear", "Tucson"].map((word) =>
    app.printed().locator("text", { hasText: "Basalt Gear" }).getByText(word, { exact: true }),
  );
  await app.drag(await app.on(from, 0.01), await app.on(to, 0.99));
  expect(await page.evaluate(() => getSelection()!.toString().trim())).toBe("Basalt Gear Tucson");
});

test("buttons, the page box, scrolling, zoom and the group tree all find pages", async ({
  app,
  page,
}) => {
  await app.openSample("Sales by Region");
  const pages = pdfPages(await app.exportPdf());
  const number = page.getByLabel("Page number", { exact: true });
  await app.button("Last page").click();
  await expect(number).toHaveValue(`${pages.length}`);
  await expect(app.printed(pages.length)).toContainText("Grand total");
  await app.button("Previous page").click();
  await expect(number).toHaveValue(`${pages.length - 1}`);
  await number.fill("3");
  await page.keyboard.press("Enter");
  await expect(app.printed(3)).toBeInViewport({ ratio: 0.5 });
  await page.getByLabel("Zoom", { exact: true }).selectOption("200%");
  await expect(app.printed(3)).toHaveCSS("width", "1632px");
  await expect(app.printed(3)).toBeInViewport();
  await page.getByRole("region", { name: "Preview" }).hover();
  await page.mouse.wheel(0, 2200);
  await expect(number).toHaveValue("4");

  await app.button("Groups in USA").click();
  await page
    .getByRole("navigation", { name: "Group tree" })
    .getByRole("button", { name: /^WA/ })
    .click();
  const expected = pages.findIndex((lines) => lines.includes("WA")) + 1;
  await expect(number).toHaveValue(`${expected}`);
  await expect(app.printed(expected)).toBeInViewport();
});

test("a long listing draws only the pages in sight, and its end can be reached", async ({
  app,
  page,
}) => {
  const rows = Array.from({ length: 150_000 }, (_, index) => `R-${index + 1},${index % 97}`);
  await app.drop({ name: "long.csv", text: `ref,count\n${rows.join("\n")}\n` });
  await expect(app.statusBar).toContainText(/150,000 records\s*[\d,]+ pages/, { timeout: 60_000 });
  // At this zoom the pages are together taller than one scrolling column.
  await page.getByLabel("Zoom", { exact: true }).selectOption("400%");
  await app.button("Last page").click();
  await expect(page.locator(".page").last()).toContainText("R-150000");
  await expect(page.locator(".page").last()).toBeInViewport();
  expect(await page.locator(".page").count()).toBeLessThan(5);
  await app.button("First page").click();
  await expect(app.printed()).toBeInViewport();
});
