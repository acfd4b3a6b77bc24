// browser.mjs URL REPORT CSV OUT.pdf: times Beryl in Chromium, from handing over the files to the downloaded PDF.
// Prints one line of JSON: the seconds, the peak memory of the tab's process, and the longest task on the main thread.

import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { launchOptions } from "../e2e/support/chromium.js";

const [url, report, csv, pdf] = process.argv.slice(2);
const browser = await chromium.launch(launchOptions);

/** @returns {Promise<number>} The most that any renderer process has held, in MB. Workers run in their tab's. */
async function peakMemory() {
  const { processInfo } = await (
    await browser.newBrowserCDPSession()
  ).send("SystemInfo.getProcessInfo");
  const renderers = processInfo.filter(({ type }) => type === "renderer");
  const peaks = renderers.map(({ id }) =>
    Number(readFileSync(`/proc/${id}/status`, "utf8").match(/VmHWM:\s*(\d+)/)?.[1]),
  );
  return Math.max(...peaks) / 1024;
}

try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(300_000);
  await page.goto(url);
  // The app has loaded and is idle, as it is when a user drops a file.
  await page.evaluate(() => navigator.serviceWorker.ready);
  await page.locator(".thumbnail").last().locator("svg").waitFor();
  const tasks = await page.evaluateHandle(() => {
    /** @type {number[]} */
    const durations = [0];
    new PerformanceObserver((list) =>
      durations.push(...list.getEntries().map((task) => task.duration)),
    ).observe({ type: "longtask" });
    return durations;
  });

  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    page.getByRole("button", { name: "Open a file" }).click(),
  ]);
  const start = performance.now();
  await chooser.setFiles([report, csv]);
  await page.waitForFunction(() => document.querySelector(".page svg"));
  const firstPage = performance.now();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.keyboard.press("Control+e"),
  ]);
  await download.path();
  const end = performance.now();
  await download.saveAs(pdf);

  const figures = {
    seconds: (end - start) / 1000,
    first_page_seconds: (firstPage - start) / 1000,
    peak_mb: await peakMemory(),
    // Chromium reports only tasks of over 50 ms, so 0 means that there was none.
    longest_task_ms: Math.max(...(await tasks.jsonValue())),
  };
  console.log(JSON.stringify(figures));
} finally {
  await browser.close();
}
