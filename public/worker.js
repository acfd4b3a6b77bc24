// Starts the worker.

/* global importScripts, wasm_bindgen */

importScripts("parts.js", "beryl-worker.js");
// @ts-expect-error A script above declares it.
wasm_bindgen({ module_or_path: "beryl-worker_bg.wasm" }).catch(() => postMessage("not loaded"));
