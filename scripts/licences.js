// Prints the licences of everything of others' that is inside the program: crates, fonts, icons, maps and SQLite.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

const NOTICE = /licen[cs]e|copying|notice|unlicense/i;

/** @typedef {{ name: string, version: string, source: string | null, license: string | null, authors: string[], manifest_path: string }} Crate */

/**
 * @param {string[]} words
 * @returns {string}
 */
function cargo(...words) {
  return execFileSync("cargo", [...words, "--locked"], { encoding: "utf8", maxBuffer: 1 << 28 });
}

/**
 * @param {string} folder
 * @param {boolean} recursive
 * @returns {string[]} The paths of its notices.
 */
function noticesIn(folder, recursive) {
  const all = readdirSync(folder, { recursive, encoding: "utf8" }).filter((name) =>
    NOTICE.test(name),
  );
  return all
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .sort();
}

const tree = ["tree", "--edges", "normal,no-proc-macro", "--prefix", "none"];
const linked =
  cargo(...tree, "-p", "beryl-cli") +
  cargo(...tree, "-p", "beryl-app", "-p", "beryl-worker", "--target", "wasm32-unknown-unknown");
const names = new Set(linked.match(/^\S+ v\S+/gm));
/** @type {Crate[]} */
const crates = JSON.parse(cargo("metadata", "--format-version", "1")).packages;

/** Who is under each text. @type {Map<string, string[]>} */
const texts = new Map();
const add = (/** @type {string} */ text, /** @type {string} */ user) =>
  texts.set(text.trim(), [...(texts.get(text.trim()) ?? []), user]);

for (const { name, version, license, authors, manifest_path } of crates.filter(
  (it) => it.source && names.has(`${it.name} v${it.version}`),
)) {
  const own = noticesIn(dirname(manifest_path), false).map((path) => readFileSync(path, "utf8"));
  const stated = `Under ${license}${authors.length ? `, by ${authors.join(", ")}` : ""}. The package has no licence file.`;
  for (const text of own.length ? own : [stated]) add(text, `${name} ${version} (${license})`);
}
for (const path of noticesIn("public/vendor", true))
  add(readFileSync(path, "utf8"), path.replace("public/", ""));
add("SQLite is in the public domain.", "SQLite");

const rule = "=".repeat(100);
console.log("Beryl contains the work of others, under these licences.");
for (const [text, users] of texts)
  console.log(`\n${rule}\n${users.join("\n")}\n${rule}\n\n${text}`);
