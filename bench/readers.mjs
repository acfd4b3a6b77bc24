// readers.mjs: 200 readers open one saved-data link at once, and each changes a parameter. Prints a line of JSON.

import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { chromium } from "@playwright/test";
import { launchOptions } from "../e2e/support/chromium.js";
import { serve } from "../e2e/support/server.js";

const READERS = 200;
const FILES = ["view.html", "beryl-viewer_bg.wasm", "beryl-worker_bg.wasm"];

const [server, browser] = [await serve(), await chromium.launch(launchOptions)];

/**
 * @param {string} path
 * @param {object} body
 * @param {string} cookie
 * @returns {Promise<Response>}
 */
async function post(path, body, cookie = "") {
  const headers = { "X-Requested-With": "bench", "Content-Type": "application/json", cookie };
  const response = await fetch(`${server.url}api/${path}`, {
    method: "POST",
    headers,
    body: body instanceof Blob ? body : JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response;
}

/**
 * Reads one of the viewer's files, and does not unpack it.
 * @param {string} file
 * @returns {Promise<void>}
 */
async function load(file) {
  const [response] = await once(
    get(server.url + file, { headers: { "Accept-Encoding": "br" } }),
    "response",
  );
  if (response.statusCode !== 200) throw new Error(`${file}: ${response.statusCode}`);
  await once(response.resume(), "end");
}

try {
  const page = await browser.newPage();
  await page.goto(server.url);
  await page.getByRole("button", { name: "Customer Statements" }).click();
  await page.locator(".page svg").first().waitFor();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.keyboard.press("Control+s"),
  ]);
  const report = new Blob([readFileSync(await download.path())]);
  await browser.close();

  const session = await post("setup", {
    name: "Ada",
    password: "a long password",
    token: server.setupUrl.split("/").pop(),
  });
  const cookie = session.headers.getSetCookie()[0].split(";")[0];
  const { id } = await (await post("items?folder=public&name=Statements", report, cookie)).json();
  const { token } = await (await post(`items/${id}/links`, {}, cookie)).json();

  /**
   * @param {number} index
   * @returns {Promise<number>} Seconds.
   */
  const read = async (index) => {
    const start = performance.now();
    for (const file of FILES) await load(file);
    const { pass } = await (await post("link/admission", { token })).json();
    // No two readers ask for the same period, so the server runs the report for each.
    const until = new Date(Date.UTC(2025, 0, 1 + index)).toISOString().slice(0, 10);
    for (const parameters of [{}, { Period: [`2024-01-01..${until}`] }]) {
      const excerpt = Buffer.from(
        await (await post("link/excerpt", { pass, parameters })).arrayBuffer(),
      );
      if (!excerpt.includes("data.bin")) throw new Error("an excerpt has no records");
    }
    return (performance.now() - start) / 1000;
  };
  const outcomes = await Promise.allSettled(
    Array.from({ length: READERS }, (_, index) => read(index)),
  );
  const seconds = outcomes
    .flatMap((it) => (it.status === "fulfilled" ? [it.value] : []))
    .sort((a, b) => a - b);
  const errors = outcomes.flatMap((it) => (it.status === "rejected" ? [String(it.reason)] : []));
  console.log(
    JSON.stringify({
      readers: READERS,
      errors: errors.length,
      median_seconds: seconds[seconds.length >> 1],
      slowest_seconds: seconds.at(-1),
    }),
  );
  if (errors.length > 0) throw new Error(errors[0]);
} finally {
  await browser.close();
  await server.stop();
}
