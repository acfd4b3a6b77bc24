// Fails, with the file and the line, where a module of app/src imports from above its floor.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";

const SOURCE = "app/src";
/** The features that the viewer has. */
const READING = ["sign_in", "naming", "locking", "export", "parameters", "preview", "hosting"];
const DESIGNING = [
  "import",
  "options",
  "workbench",
  "migration",
  "folders",
  "people",
  "repository",
  "commands",
  "design",
  "explorer",
  "inspector",
  "experts",
  "universes",
  "database",
  "olap",
  "sharing",
  "wizards",
  "workshop",
];
/** From the ground up. Each may import only from those before it. */
const FLOORS = [
  "browser",
  "ui",
  "workspace",
  ...READING.map((name) => `features::${name}`),
  "shells::viewer",
  ...DESIGNING.map((name) => `features::${name}`),
  "shells::designer",
];
/** These only list the floors. */
const INDEXES = ["lib.rs", "features/mod.rs", "shells/mod.rs"];

/** A path from `crate` or `super`, with its braces if it is in a `use`. */
const PATH = /(?<=\buse )(?:crate|super)::[^;]*|\b(?:crate|super)(?:::\w+)+/g;
/** A method is called without an import, so it would hide one. */
const METHODS = /^impl (App|Doc) /gm;

/**
 * @param {string} tree Such as `a::{b, c::{d, e}}`.
 * @returns {string[]} Each of its paths in full.
 */
function pathsOf(tree) {
  const innermost = /([\w:]*)\{([^{}]*)\}/;
  let flat = tree.replace(/\s+as\s+\w+|\s/g, "");
  for (let group = innermost.exec(flat); group; group = innermost.exec(flat)) {
    const [whole, prefix, list] = group;
    const members = list.split(",").filter(Boolean);
    flat = flat.replace(whole, members.map((member) => prefix + member).join());
  }
  return flat.split(",");
}

/**
 * @param {string} path As it is written.
 * @param {string} module Where it is written.
 * @returns {string} The path from the crate's root.
 */
function resolve(path, module) {
  const steps = module.split("::");
  for (const step of path.split("::")) {
    if (step === "crate") steps.length = 0;
    else if (step === "super") steps.pop();
    else steps.push(step);
  }
  return steps.join("::");
}

/**
 * @param {string} path From the crate's root.
 * @returns {number} Its index in `FLOORS`, or -1.
 */
function floorOf(path) {
  return FLOORS.findIndex((floor) => `${path}::`.startsWith(`${floor}::`));
}

/**
 * @param {string} file Relative to `SOURCE`.
 * @returns {string[]}
 */
function faultsIn(file) {
  const module = file.replace(/(\/mod)?\.rs$/, "").replaceAll("/", "::");
  const own = floorOf(module);
  const text = readFileSync(join(SOURCE, file), "utf8").replace(/^ *\/\/.*/gm, "");
  /** @type {(offset: number, message: string) => string} */
  const fault = (offset, message) =>
    `${SOURCE}/${file}:${text.slice(0, offset).split("\n").length}: ${message}`;
  if (own < 0) return [fault(0, "This is on no floor. Give it one in scripts/check-imports.js.")];

  const faults = [];
  for (const { 0: tree, index } of text.matchAll(PATH)) {
    for (const path of pathsOf(tree).map((written) => resolve(written, module))) {
      const floor = floorOf(path);
      if (floor < 0 || floor > own)
        faults.push(fault(index, `${FLOORS[own]} may not import ${path}, which is above it.`));
    }
  }
  if (FLOORS[own] !== "workspace") {
    for (const { 1: type, index } of text.matchAll(METHODS))
      faults.push(fault(index, `The methods of ${type} belong in workspace.`));
  }
  return faults;
}

const faults = readdirSync(SOURCE, { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".rs") && !INDEXES.includes(file))
  .sort()
  .flatMap(faultsIn);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
