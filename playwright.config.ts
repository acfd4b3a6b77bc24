import { defineConfig } from "@playwright/test";
import { launchOptions } from "./e2e/support/chromium.js";

/** These run only if their variable names a folder: of Crystal's reports, of northwind.sqlite, or for a release's record. */
const ON_REQUEST = {
  RPT_FILES: "**/e2e/rpt/**",
  NORTHWIND: "**/e2e/northwind/**",
  RECORD: "**/e2e/releases/record.spec.ts",
};

export default defineConfig({
  testDir: "e2e",
  testIgnore: Object.entries(ON_REQUEST).flatMap(([variable, tests]) =>
    process.env[variable] ? [] : [tests],
  ),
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
