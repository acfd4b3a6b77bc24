// Charts and maps: inserted, set up in their experts, and read in the preview.

import type { Locator } from "@playwright/test";
import type { Designer } from "./support/designer.js";
import { expect, test } from "./support/fixtures.js";

const SALES = `Country,Kind,Day,Amount
USA,Tents,2025-01-05,100.25
USA,Packs,2025-02-05,50.00
Brazil,Tents,2025-02-09,30.50
Oz,Packs,2025-03-01,20.00
`;

const tips = (within: Locator): Promise<string[]> =>
  within
    .locator(".datum > title")
    .evaluateAll((all) =>
      all
        .map((tip) => tip.textContent.replaceAll("\n", " "))
        .filter((tip) => !tip.endsWith("No data")),
    );
const mark = (within: Locator, tip: string): Locator =>
  within.locator(".datum", { hasText: tip }).last();

async function insert(
  app: Designer,
  what: "Chart" | "Map",
): Promise<{ expert: Locator; live: Locator; tab: (name: string) => Promise<void> }> {
  await app.drop({ name: "sales.csv", text: SALES });
  await app.view("Design");
  await app.menu("Insert", what);
  await app.click(await app.at("Report Footer", 0.1, 0.03));
  const expert = app.dialog(`${what} Expert`);
  return {
    expert,
    live: expert.getByRole("region", { name: "Live preview" }),
    tab: (name) => expert.getByRole("tab", { name }).click(),
  };
}

test("a chart is inserted, shaped in its expert, printed and undone", async ({ app, page }) => {
  const { expert, live, tab } = await insert(app, "Chart");
  await expect
    .poll(() => tips(live))
    .toEqual(["USA Amount: 150.25", "Brazil Amount: 30.50", "Oz Amount: 20"]);
  for (const type of await expert
    .getByRole("group", { name: "Type" })
    .getByRole("button")
    .filter({ hasText: /Pie|Radar|Gauge|Funnel|Riser|Bar/ })
    .all()) {
    await type.click();
    await expect(live.locator(".figure")).toHaveAccessibleName(
      new RegExp(`^${await type.textContent()} chart`),
    );
  }
  await expert.getByRole("button", { name: "Line", exact: true }).click();

  await tab("Data");
  await expert.getByRole("group", { name: "Categories" }).getByLabel("Field").selectOption("Day");
  await expert.getByLabel("Add a field").selectOption("Kind");
  await expect(live).toContainText("Amount by Day and Kind");
  await expect.poll(() => tips(live)).toContain("Feb 2025, Tents Amount: 30.50");
  await tab("Axes");
  await expert.getByLabel("Maximum").fill("400");
  await page.keyboard.press("Enter");
  await expect(live.getByText("400", { exact: true })).toBeVisible();
  await tab("Colours");
  await expert.getByRole("button", { name: "Add condition" }).click();
  await expert.getByLabel("Value", { exact: true }).fill("1");
  await expect(live.locator('.datum[fill="#d55e00"]')).toHaveCount(2);
  await tab("Text");
  await expert.getByLabel("Title", { exact: true }).fill("<b>Takings</b>");
  await expert.getByRole("button", { name: "Rename a label" }).click();
  await expert.getByLabel("Name in the data").fill("Packs");
  await expert.getByLabel("Shown as").fill("Bags");
  await app.button("OK").click();

  await expect(page.locator(".sheet .designed-figure")).toContainText("Bags");
  await app.view("Preview");
  await expect(app.printed().locator(".figure")).toContainText("<b>Takings</b>");
  await expect(app.statusBar).toContainText("No problems");
  await page.keyboard.press("Control+z");
  await expect(app.printed().locator(".figure")).toContainText("Amount by Country");
});

test("a map lists a name that it lacks, which the expert resolves, and takes a file of shapes", async ({
  app,
}) => {
  const { expert, live, tab } = await insert(app, "Map");
  await expect(live).toContainText("No region goes by these names: Oz.");
  await tab("Regions");
  await expert.getByRole("group", { name: "Oz" }).getByLabel("Region").selectOption("Australia");
  await expect
    .poll(async () => (await tips(live)).sort())
    .toEqual(["Australia Amount: 20", "Brazil Amount: 30.50", "United States Amount: 150.25"]);
  await expect(live).not.toContainText("Oz");

  const file = async (text: string): Promise<void> => {
    const [chooser] = await Promise.all([
      app.page.waitForEvent("filechooser"),
      expert.getByRole("button", { name: "GeoJSON…" }).click(),
    ]);
    await chooser.setFiles({
      name: "depots.geojson",
      mimeType: "application/geo+json",
      buffer: Buffer.from(text),
    });
  };
  await tab("Layers");
  await expert.getByRole("button", { name: "Add layer" }).click();
  await file("<kml/>");
  await expect(live).toContainText("“depots.geojson” cannot be read, because it is not JSON");
  await file(
    JSON.stringify({
      type: "Feature",
      properties: { name: "Lagos depot" },
      geometry: { type: "Point", coordinates: [3.4, 6.5] },
    }),
  );
  await expert.getByLabel("Show its names").check();
  await tab("Type");
  await expert.getByRole("button", { name: "Dot Density" }).click();
  await app.button("OK").click();
  await app.view("Preview");
  await expect(app.printed().locator(".figure")).toContainText(/1 dot = .*Lagos depot/s);
  await expect(app.statusBar).toContainText("No problems");
});

test("a reader zooms and pans a chart, and drills into a bar", async ({ app, page }) => {
  await app.openSample("Chart Gallery");
  const chart = app.printed().getByRole("img", { name: /^Bar chart: Bar\./ });
  await expect(app.printed()).toContainText("Page 1 of 4");
  const [right, left] = [await app.on(chart, 0.95, 0.4), await app.on(chart, 0.02, 0.4)];
  await mark(chart, "Tents").click({ button: "right" });
  await page.getByRole("menuitem", { name: "Zoom Chart or Map In" }).click();
  await expect(chart).toContainText("Zoomed in on 4 of 7.");
  await app.drag(right, left);
  await expect(mark(chart, "Cooking")).toBeVisible();
  await expect(mark(chart, "Tents")).toHaveCount(0);
  await mark(chart, "Cooking").dblclick();
  await expect(page.getByRole("tab", { name: "Cooking" })).toBeVisible();
  await expect(app.printed().locator(".figure")).toHaveAccessibleName(/^Bar chart: Cooking\./);
});

test("a map opens offline, zooms about the pointer, and drills into a country", async ({
  app,
  page,
  context,
  server,
}) => {
  await page.evaluate(() => navigator.serviceWorker.ready);
  await server.stop();
  await context.setOffline(true);
  await page.reload();
  await app.openSample("Sales Map");
  await expect(app.printed()).toContainText("Page 1 of 2");
  const country = mark(app.printed().getByRole("img", { name: /Sales by country/ }), "Australia");
  const [before, middle] = [(await country.boundingBox())!, await app.on(country, 0.4, 0.3)];
  await page.mouse.move(middle.x, middle.y);
  await page.keyboard.down("Alt");
  await page.mouse.wheel(0, -150);
  await page.keyboard.up("Alt");
  await expect
    .poll(async () => ((await country.boundingBox())?.width ?? 0) / before.width)
    .toBeGreaterThan(1.3);
  await page.mouse.dblclick(middle.x, middle.y);
  await expect(page.getByRole("tab", { name: "Australia" })).toBeVisible();
});
