import { defineConfig } from "@playwright/test";
import { launchOptions } from "./e2e/support/chromium.js";

export default defineConfig({
  testDir: "e2e",
  // Those in e2e/rpt need files that Crystal wrote, from the folder that RPT_FILES names.
  testIgnore: process.env.RPT_FILES ? [] : ["**/e2e/rpt/**"],
  timeout: 180_000,
  expect: { timeout: 30_000 },
  forbidOnly: true,
  workers: 2,
  reporter: "list",
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 30_000,
    screenshot: "only-on-failure",
    launchOptions,
  },
});
