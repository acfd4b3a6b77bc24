// Trunk's last step: adds the style sheets, the icon sprite and the service worker to the built app.
// For a release it also splits the worker, and compresses the files.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, constants } from "node:zlib";
import { PARTS } from "./wasm/parts.js";
import { split } from "./wasm/split.js";

const dist = process.env.TRUNK_STAGING_DIR ?? "dist";
/** The fonts for other scripts and the Thai dictionary, 26 MB in all, which few reports need. */
const RARE = /Noto.*\.ttf$|\.icu$/;
/** In the order of the cascade. */
const SHEETS = [
  ...[
    "tokens",
    "fonts",
    "controls",
    "overlays",
    "start",
    "frame",
    "explorer",
    "inspector",
    "design",
    "preview",
    "experts",
  ],
  ...[
    "wizards",
    "styles",
    "languages",
    "plots",
    "reading",
    "workshop",
    "formula-expert",
    "import",
    "migration",
    "database",
    "universes",
    "folders",
    "sharing",
    "viewer",
    "hosting",
  ],
];
const NOT_IN_VIEWER = [
  "start",
  "wizards",
  "languages",
  "design",
  "workshop",
  "formula-expert",
  "import",
  "migration",
  "folders",
  "sharing",
];

/**
 * @param {string} folder
 * @returns {string[]} Paths relative to the folder.
 */
function filesIn(folder) {
  const all = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return all.filter((path) => statSync(join(folder, path)).isFile()).sort();
}

/** @returns {string} Every Lucide icon whose name is a string in the app's source. */
function sprite() {
  const source = filesIn("app/src").map((path) => readFileSync(join("app/src", path), "utf8"));
  const names = new Set(source.join().match(/(?<=")[a-z][a-z0-9-]*(?=")/g));
  const symbols = [...names].sort().flatMap((name) => {
    const file = `node_modules/lucide-static/icons/${name}.svg`;
    if (!existsSync(file)) return [];
    const shapes = readFileSync(file, "utf8").replace(/^[^]*?<svg[^>]*>|<\/svg>|\n\s*/g, "");
    return [`<symbol id="icon-${name}" viewBox="0 0 24 24">${shapes}</symbol>`];
  });
  return `<svg style="display:none">\n${symbols.join("\n")}\n</svg>\n`;
}

/**
 * @param {string[]} names
 * @returns {string} Those style sheets as one, which a browser loads sooner.
 */
function joined(names) {
  return names.map((name) => readFileSync(`style/${name}.css`, "utf8")).join("\n");
}

/**
 * @param {string | Uint8Array} content
 * @returns {string}
 */
function digest(content) {
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}

/** @returns {string[]} The files of its parts. */
function splitWorker() {
  const [path] = filesIn(dist)
    .filter((file) => file.startsWith("beryl-worker") && file.endsWith(".wasm"))
    .map((file) => join(dist, file));
  const { core, parts } = split(
    readFileSync(path),
    PARTS.map(({ pattern }) => pattern),
  );
  // A part fits no other build's core, so their names must differ.
  const build = digest(Buffer.concat([core, ...parts]));
  const files = PARTS.map(({ name }) => `part-${name}-${build}.wasm`);
  files.forEach((file, index) => writeFileSync(join(dist, file), parts[index]));
  writeFileSync(path, core);
  return files;
}

/** @returns {string} The service worker, with this build's files and a version that changes when any of them does. */
function serviceWorker() {
  const all = filesIn(dist).map((file) => [
    file === "index.html" ? "./" : file.replaceAll("\\", "/"),
    digest(readFileSync(join(dist, file))),
  ]);
  // A reload must show the newest build, so under `make dev` nothing is kept.
  const files = process.env.BERYL_LIVE
    ? []
    : all.map(([address]) => address).filter((address) => !RARE.test(address));
  const rare = Object.fromEntries(all.filter(([address]) => RARE.test(address)));
  const build = JSON.stringify({ version: digest(all.join()), files, rare });
  return readFileSync("public/service-worker.js", "utf8").replace(
    /^const BUILD = .*/m,
    () => `const BUILD = ${build};`,
  );
}

/**
 * @param {string} file
 * @returns {Promise<void>}
 */
async function compress(file) {
  // The best quality is a hundred times slower, which is worth it only for what must load first.
  const quality = file.endsWith(".ttf") ? 6 : 11;
  const params = { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_LGWIN]: 24 };
  writeFileSync(`${file}.br`, await promisify(brotliCompress)(readFileSync(file), { params }));
}

const isRelease = process.env.TRUNK_PROFILE === "release";
if (isRelease) {
  const parts = JSON.stringify({ worker: splitWorker() });
  writeFileSync(
    join(dist, "parts.js"),
    readFileSync("public/parts.js", "utf8").replace(
      /^const PARTS = .*/m,
      `const PARTS = ${parts};`,
    ),
  );
}
writeFileSync(join(dist, "designer.css"), joined(SHEETS));
writeFileSync(
  join(dist, "viewer.css"),
  joined(SHEETS.filter((name) => !NOT_IN_VIEWER.includes(name))),
);
// Icons are in the page, since Chromium parses a file of them again whenever more are shown.
for (const page of ["index.html", "view.html"].map((name) => join(dist, name))) {
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace("</body>", () => `${sprite()}</body>`),
  );
}
writeFileSync(join(dist, "service-worker.js"), serviceWorker());
if (isRelease) {
  const worthwhile = filesIn(dist).filter(
    (file) => /\.(wasm|js|html|css|svg|csv|beryl|ttf|json)$/.test(file) && !RARE.test(file),
  );
  await Promise.all(worthwhile.map((file) => compress(join(dist, file))));
}
