// Starts the worker.

/* global importScripts, wasm_bindgen */

importScripts("parts.js", "beryl-worker.js");
/**
 * @param {string | Promise<Response>} source
 * @returns {Promise<unknown>}
 */
// @ts-expect-error A script above declares it.
const start = (source) => wasm_bindgen({ module_or_path: source });

const PROGRAM = "beryl-worker_bg.wasm";
start(PROGRAM)
  // When two frames fetch a file that is too large for its cache, Chromium fails the second.
  .catch(() => start(fetch(PROGRAM, { cache: "no-store" })))
  .catch(() => postMessage("not loaded"));
