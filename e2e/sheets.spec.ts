// Spreadsheets as people keep them: totals, several files, months across, and the user's locale.

import { readFileSync } from "node:fs";
import type { Upload } from "./support/designer.js";
import { expect, test } from "./support/fixtures.js";
import { answer } from "./support/questions.js";

const kept = (path: string): Upload => ({
  name: path.replace(/.*\//, ""),
  text: readFileSync(`crates/data/tests/data/files/kept/${path}`),
});

test("a row that was left out is struck through, and stays once it is brought back", async ({
  app,
  page,
}) => {
  await app.drop(kept("total-rows/total-net.csv"));
  const dialog = app.dialog("Import Data");
  const tax = dialog.getByRole("table", { name: /look like totals/ }).getByText("VAT");
  await expect(dialog.getByRole("status")).toHaveText("3 records, 3 columns");
  await expect(tax).toHaveCSS("text-decoration-line", "line-through");
  await app.button("Bring back line 6").click();
  await expect(dialog.getByRole("status")).toHaveText("4 records, 3 columns");
  await expect(tax).toHaveCSS("text-decoration-line", "none");
  await expect(app.button("Leave out line 6")).toBeFocused();
  await app.button("Import").click();
  await app.prints("VAT 6.60");

  await app.saved();
  await page.reload();
  await app.view("Preview");
  await app.prints("VAT 6.60");
  const text = "Depot,Item,Amount\nEast,Nuts,40\nWest,Pins,15\nSubtotal,,55\nVAT,,11\nTotal,,66\n";
  await app.drop({ name: "total-net.csv", text });
  await answer(page, "Replace");
  await app.prints("West Pins 15.00", "VAT 11.00");
  await expect(app.printed()).not.toContainText("66");
});

test("files that are dropped together are one table, and are refreshed together", async ({
  app,
  page,
}) => {
  const month = (name: string, row: string) => ({ name, text: `Item,Units\n${row}\n` });
  await app.drop(month("02.csv", "Nuts,7"), month("01.csv", "Bolts,5"));
  await app.prints("01.csv Bolts 5", "02.csv Nuts 7");
  await app.drop(month("01.csv", "Bolts,5"), month("02.csv", "Nuts,8"), month("03.csv", "Pins,9"));
  await answer(page, "Replace");
  await app.prints("02.csv Nuts 8", "03.csv Pins 9");
  await app.button("Undo").click();
  await app.prints("02.csv Nuts 7");
});

test("sheets are appended, and months across become rows", async ({ app }) => {
  await app.drop(kept("many/months.xlsx"));
  const dialog = app.dialog("Import Data");
  await dialog.getByRole("checkbox", { name: "Add the sheets like it" }).check();
  await expect(dialog.getByRole("status")).toHaveText("4 records, 3 columns");
  await app.button("Import").click();
  await app.prints("Jan Nuts 25", "Feb Bolts 7");

  await app.drop({ name: "wide.csv", text: "Depot,Jan,Feb\nNorth,10,4\nSouth,20,8\nTotal,15,6\n" });
  await dialog
    .getByRole("combobox", { name: "Turn columns into rows" })
    .selectOption({ label: "Those after Depot" });
  await expect(dialog.getByRole("status")).toHaveText("4 records, 3 columns");
  await app.button("Import").click();
  await app.prints("North Feb 4", "South Jan 20");
});

test.describe("in a German browser in New York", () => {
  test.use({ locale: "de-AT", timezoneId: "America/New_York" });

  test("a new report has the file's symbol and the browser's locale", async ({ app }) => {
    await app.drop({ name: "a.csv", text: 'Kunde,Betrag,Rabatt\n10234,"£1,250.50",5 %\n' });
    await expect(app.printed()).toContainText(/10234\s*£\s1\.250,50\s*5%/);
  });

  test("times shift by the rules of their own date", async ({ app }) => {
    const hour = (month: string, zone: string) =>
      `Hour(ShiftDateTime(#2024-${month}-01 12:00#, "UTC,0", ${zone}))`;
    const report = {
      format: 1,
      tables: [
        {
          name: "t",
          source: { file: { path: "t.csv" } },
          fields: [{ name: "name", type: "string" }],
        },
      ],
      record_selection: {
        text: `${hour("07", '""')} = 8 And ${hour("12", '""')} = 7 And ${hour("07", "PrintTimeZone")} = 8`,
      },
      details: {
        sections: [
          {
            height: 300,
            objects: [
              {
                bounds: { left: 0, top: 0, width: 3000, height: 300 },
                content: { field: "{t.name}" },
              },
            ],
          },
        ],
      },
    };
    await app.drop(
      { name: "zones.beryl", text: JSON.stringify(report) },
      { name: "t.csv", text: "name\nOn time\n" },
    );
    await app.prints("On time");
  });
});
