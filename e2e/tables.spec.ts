// Exports to a table of a real PostgreSQL database, and of one object to a picture.

import { expect, test } from "./support/postgres.js";

test("records go to a table once an administrator has made the connection writable", async ({
  app,
  page,
  server,
  shop,
}) => {
  await shop.introduce(page.request, server);
  await page.reload();
  await app.drop({
    name: "prices.csv",
    text: "Item,Price,Sold\nBell,0.10,2024-02-29\n'); DROP TABLE lines; --,0.20,2024-03-01\n",
  });
  await expect(app.printed()).toContainText("Bell");
  const dialog = app.dialog("Export to a Table");
  await app.menu("File", "Export to a Table…");
  await expect(dialog).toContainText("No connection of yours is writable");
  await app.button("Close dialog").click();

  await app.menu("Database", "Connections…");
  await app.button("Shop").click();
  await page.getByLabel("Writable").check();
  await app.button("Save").click();
  await expect(app.dialog("Connections")).toContainText("Saved");
  await app.button("Close").click();

  const send = async (existing: string): Promise<void> => {
    await dialog.getByLabel("If it is there already").selectOption({ label: existing });
    await dialog.getByRole("button", { name: "Export", exact: true }).click();
  };
  await app.menu("File", "Export to a Table…");
  await dialog.getByLabel("Table", { exact: true }).fill("orders");
  await send("Stop");
  await expect(dialog.getByRole("alert")).toContainText("is there already");
  await send("Replace its rows");
  await expect(dialog.getByRole("alert")).toContainText("has no column Item");
  await dialog.getByLabel("Table", { exact: true }).fill("public.prices");
  await send("Stop");
  await expect(page.getByText("Wrote 2 rows to public.prices.")).toBeVisible();
  expect(
    shop.sql(
      `SELECT sum("Price") = 0.3, max("Sold") - min("Sold"), min("Item" COLLATE "C") FROM prices`,
    ),
  ).toBe("t|1|'); DROP TABLE lines; --");
  expect(shop.sql("SELECT count(*) FROM orders")).toBe("3");
});

test("the selected object goes to a picture alone", async ({ app, page }) => {
  await app.openSample("Customer List");
  await app.printed().getByText("Customer List").first().click();
  await app.menu("File", "Export…");
  const dialog = app.dialog("Export");
  await dialog.getByLabel("Format").selectOption({ label: "SVG picture" });
  await dialog.getByLabel("Only the selected object").check();
  const svg = await app.download(() =>
    dialog.getByRole("button", { name: "Export", exact: true }).click(),
  );
  const text = await page.evaluate(
    (svg) =>
      [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("text")].map(
        (it) => it.textContent,
      ),
    svg.text.toString(),
  );
  expect(text).toEqual(["Customer List"]);
});
