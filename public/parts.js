// Loads the parts that a release has split from the designer and from the worker.

/** @type {Record<string, string[]>} Each program's files. Filled in by scripts/finish-app.js. */
const PARTS = {};
const [SOON_MS, AGAIN_MS] = [1000, 10_000];
const isInPage = "document" in globalThis;

/**
 * @param {string} file
 * @returns {Uint8Array<ArrayBuffer>}
 */
function fetchNow(file) {
  const request = new XMLHttpRequest();
  request.open("GET", file, false);
  // A page that waits can only have text. In this charset, each character's low byte is the file's.
  if (isInPage) request.overrideMimeType("text/plain; charset=x-user-defined");
  else request.responseType = "arraybuffer";
  request.send();
  if (!isInPage) return new Uint8Array(request.response);
  const text = request.responseText;
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/**
 * The program is in the middle of a call, so this waits for the file.
 * @param {string} program
 * @param {number} index
 * @param {WebAssembly.ModuleImports} core
 * @returns {void}
 */
function loadPart(program, index, core) {
  for (;;) {
    try {
      return void new WebAssembly.Instance(
        new WebAssembly.Module(fetchNow(PARTS[program][index])),
        { core },
      );
    } catch (error) {
      if (!isInPage) postMessage("not loaded");
      else if (
        confirm(
          "A part of Beryl could not be downloaded. Check the connection, and choose OK to try again.",
        )
      )
        continue;
      else location.reload();
      throw error;
    }
  }
}

/**
 * Once the page has settled, so that it need hardly ever wait.
 * @param {string} program
 * @param {WebAssembly.ModuleImports} core
 * @param {number} delay
 * @returns {void}
 */
function loadPartsSoon(program, core, delay = SOON_MS) {
  const load = async (/** @type {string} */ file) =>
    WebAssembly.instantiate(await (await fetch(file)).arrayBuffer(), { core });
  setTimeout(
    () =>
      Promise.all((PARTS[program] ?? []).map(load)).catch(() =>
        loadPartsSoon(program, core, AGAIN_MS),
      ),
    delay,
  );
}

Object.assign(globalThis, { loadPart, loadPartsSoon });
