import { type Page, test } from "@playwright/test";

/** Leaves a screenshot among the test's results, for a person to look at. */
export async function picture(page: Page, name: string): Promise<void> {
  await page.screenshot({ path: test.info().outputPath(`${name}.png`) });
}
