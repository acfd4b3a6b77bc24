// The questions that the app asks before it goes ahead with something.

import { type Page, expect } from "@playwright/test";

/** Waits for a question, and answers it with the button of that name. Gives the question. */
export async function answer(page: Page, button: string): Promise<string> {
  const dialog = page.getByRole("alertdialog");
  const question = await dialog.locator(".modal-body").innerText();
  await dialog.getByRole("button", { name: button, exact: true }).click();
  await expect(dialog).toHaveCount(0);
  return question;
}
