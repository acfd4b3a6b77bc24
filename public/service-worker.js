// Keeps every file of one build, so that the app loads offline and its parts always match.
// A new build waits until the user takes it or closes the last tab.

/** @type {{ version: string, files: string[] }} Filled in by scripts/finish-app.js. */
const BUILD = { version: "", files: [] };

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const PREFIX = `beryl ${worker.registration.scope} `;
const CACHE = PREFIX + BUILD.version;

/** @returns {Promise<void>} */
async function keepFiles() {
  const cache = await caches.open(CACHE);
  await cache.addAll(BUILD.files.map((file) => new Request(file, { cache: "no-cache" })));
}

/** @returns {Promise<void>} */
async function takeOver() {
  const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function answer(request) {
  const kept = await caches.match(request, { cacheName: CACHE, ignoreSearch: true, ignoreVary: true });
  return kept ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(keepFiles()));
worker.addEventListener("activate", (event) => event.waitUntil(takeOver()));
worker.addEventListener("message", (event) => {
  if (event.data === "take over") event.waitUntil(worker.skipWaiting());
});
worker.addEventListener("fetch", (event) => {
  const { method, url } = event.request;
  const path = url.slice(worker.registration.scope.length).replace(/[?#].*/, "");
  if (method === "GET" && url.startsWith(worker.registration.scope) && BUILD.files.includes(path || "./")) {
    event.respondWith(answer(event.request));
  }
});
