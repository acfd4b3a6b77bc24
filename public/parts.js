// Loads the parts that a release has split from the worker.

/** @type {Record<string, string[]>} Their files, by program. Filled in by scripts/finish-app.js. */
const PARTS = {};

/**
 * The worker is in the middle of a call, so this waits for the file. The page goes on meanwhile.
 * @param {string} program
 * @param {number} index
 * @param {WebAssembly.ModuleImports} core
 * @returns {void}
 */
function loadPart(program, index, core) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", PARTS[program][index], false);
    request.responseType = "arraybuffer";
    request.send();
    new WebAssembly.Instance(new WebAssembly.Module(request.response), { core });
  } catch (error) {
    postMessage("not loaded");
    throw error;
  }
}

Object.assign(globalThis, { loadPart });
