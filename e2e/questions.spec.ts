// The dialog that asks before something is lost.

import { audit } from "./support/audit.js";
import { FRUIT, Folders, expect, press, saveFruit, state, test } from "./support/office.js";
import { answer } from "./support/questions.js";

test("a question is an alert dialog, which Escape cancels and which gives the focus back", async ({
  app,
  page,
}) => {
  await app.drop(FRUIT);
  await app.saved();
  await app.button("Start Page").click();
  const remove = app.button("Delete Fruit");
  await remove.focus();
  await page.keyboard.press("Enter");
  const question = page.getByRole("alertdialog", { name: "Delete Report" });
  await expect(question).toHaveAccessibleDescription(/Fruit/);
  await expect(question.getByRole("button", { name: "Cancel" })).toBeFocused();
  await audit(page, "question");

  await page.keyboard.press("Escape");
  await expect(question).toHaveCount(0);
  await expect(remove).toBeFocused();
  await page.keyboard.press("Enter");
  await answer(page, "Delete");
  await expect(remove).toHaveCount(0);
});

test("Escape, however often it is pressed, keeps a dialog that has unsaved changes", async ({
  office: { ada: app },
  page,
}) => {
  await app.button("Blank report").click();
  await app.menu("Database", "Connections…");
  const dialog = app.dialog("Connections");
  const name = dialog.getByLabel("Name", { exact: true });
  await name.fill("Half done");
  const question = page.getByRole("alertdialog");
  for (let round = 0; round < 3; round++) {
    await page.keyboard.press("Escape");
    await expect(question.getByRole("button", { name: "Cancel" })).toBeFocused();
    await page.keyboard.press("Escape");
    await expect(question).toHaveCount(0);
    await expect(name).toHaveValue("Half done");
  }
  await page.keyboard.press("Escape");
  await answer(page, "Discard");
  await expect(dialog).toHaveCount(0);
});

test("a report that could not be saved is left only at the user's word", async ({ app, page }) => {
  await page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("The user denied permission to access the database.", "SecurityError");
    };
  });
  await page.reload();
  await app.drop(FRUIT);
  await expect(page.getByText("your changes are not being saved")).toBeVisible();
  await app.menu("File", "New Blank Report");
  await answer(page, "Cancel");
  await app.prints("Medlar 11");
  await app.menu("File", "New Blank Report");
  await answer(page, "Close anyway");
  await expect(page.getByLabel("Report name")).toHaveValue("Untitled report");
});

test("Save As asks before it makes the next version of another report", async ({
  office: { ada: app },
  page,
}) => {
  await saveFruit(app);
  await app.menu("File", "New Blank Report");
  await expect(page.getByLabel("Report name")).toHaveValue("Untitled report");
  await app.menu("File", "Save As…");
  const { dialog } = new Folders(page);
  await expect(dialog.getByText("Harvest")).toBeVisible();
  await dialog.getByLabel("Save as").fill("Harvest");
  await press(dialog, "Save");
  expect(await answer(page, "Cancel")).toContain("the next version of “Harvest”?");
  await expect(state(app)).toHaveCount(0);
  await press(dialog, "Save");
  await answer(page, "Save");
  await expect(state(app)).toHaveText("Version 2");
});
