// Turns what an application gives into what the engine reads.

import { BerylError, messageOf } from "./errors.js";

/** @typedef {import("../types/index.js").ExportOptions} ExportOptions */
/** @typedef {import("../types/index.js").PdfLock} PdfLock */
/** @typedef {import("../types/index.js").ReportSource} ReportSource */
/** @typedef {string | Uint8Array<ArrayBuffer> | Blob} Content A file's text or bytes. */

const FORMATS = "pdf xlsx xlsx-data docx rtf html svg png csv tsv text fixed json xml definition";
/** The engine names each of these by what leaving it out does. */
const OPPOSITES = {
  bookmarks: "no_bookmarks",
  totals: "no_totals",
  headings: "no_headings",
  attachments: "no_attachments",
  eInvoice: "no_e_invoice",
};
const SWITCHES = [...Object.keys(OPPOSITES), "tagged", "archival", "formulas", "formatted"];

/**
 * @param {unknown} value
 * @returns {Uint8Array<ArrayBuffer> | Blob | undefined} A copy, since the caller may fill its own again.
 */
function bytesOf(value) {
  if (value instanceof Blob) return value;
  if (value instanceof ArrayBuffer) return new Uint8Array(value.slice(0));
  if (!ArrayBuffer.isView(value)) return undefined;
  const buffer = /** @type {ArrayBuffer} */ (value.buffer);
  return new Uint8Array(buffer, value.byteOffset, value.byteLength).slice();
}

/**
 * @param {ReportSource} report
 * @returns {report is string | URL} Whether it says where the file is.
 */
export function isPlace(report) {
  return report instanceof URL || (typeof report === "string" && !/^\s*\{/.test(report));
}

/**
 * @param {ReportSource} report
 * @returns {string} The name of its file, where that is known.
 */
export function fileNameOf(report) {
  if (report instanceof Blob) return "name" in report ? String(report.name) : "";
  if (!isPlace(report)) return "";
  const [path] = String(report).split(/[?#]/);
  const name = path.split(/[\\/]/).at(-1) ?? "";
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/**
 * @param {ReportSource} report
 * @returns {Content | URL} As it is now, whatever its caller does to it next.
 */
export function reportAsGiven(report) {
  if (!report) throw new BerylError({ code: "file", message: "No report was given." });
  if (typeof report === "string" || report instanceof URL) return report;
  return bytesOf(report) ?? JSON.stringify(report);
}

/**
 * @param {Content | URL} report
 * @param {(place: string | URL) => Promise<Content>} read
 * @returns {Promise<Content>}
 */
export async function reportContent(report, read) {
  if (!isPlace(report)) return report;
  try {
    return await read(report);
  } catch (error) {
    const message = `The report ${report} cannot be read: ${messageOf(error)}`;
    throw new BerylError({ code: "file", message }, error);
  }
}

/**
 * @param {string | URL} address
 * @returns {Promise<Blob>}
 */
export async function download(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status}.`);
  if (response.headers.get("content-type")?.startsWith("text/html")) {
    throw new Error("the server answered with a web page.");
  }
  return response.blob();
}

/**
 * @param {Date} date
 * @returns {string} As the local clock shows it. A midnight is its day alone.
 */
function wallClock(date) {
  if (Number.isNaN(date.getTime())) return String(date);
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  const moment = local.toISOString().slice(0, "2024-03-31T17:05:00".length);
  return moment.replace("T00:00:00", "");
}

/**
 * @param {Uint8Array} bytes
 * @returns {string}
 */
function base64(bytes) {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/**
 * JSON would give a date in UTC, and a null in the place of a number that is none.
 * @this {Record<string, unknown>}
 * @param {string} key
 * @param {unknown} value
 * @returns {unknown}
 */
function exactly(key, value) {
  const given = this[key];
  if (given instanceof Date) return wallClock(given);
  if (given instanceof Uint8Array) return base64(given);
  if (given instanceof Map) return Object.fromEntries(given);
  if (given instanceof Set) return [...given];
  if (given instanceof Promise) throw new Error(`“${key}” is a promise, which must be awaited.`);
  const isInexact =
    typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
  return isInexact ? String(value) : value;
}

/**
 * @param {unknown} data
 * @returns {Content}
 */
export function dataContent(data) {
  const content = typeof data === "string" ? data : bytesOf(data);
  if (content !== undefined) return content;
  const kind = Object.prototype.toString.call(data).slice("[object ".length, -1);
  if (!["Object", "Array", "Map"].includes(kind)) {
    const message = `A DataSet is an object of tables, a text or bytes. This is of the type ${kind}.`;
    throw new BerylError({ code: "data", message });
  }
  try {
    return JSON.stringify(data, exactly);
  } catch (error) {
    throw new BerylError({ code: "data", message: `The DataSet: ${messageOf(error)}` }, error);
  }
}

/**
 * @param {import("../types/index.js").Parameters} parameters
 * @returns {Record<string, string[]>} Their values as they would be typed.
 */
export function entries(parameters) {
  const given = Object.entries(parameters).filter(([, values]) => values !== undefined);
  const typed = given.map(([name, values]) => {
    const texts = [values ?? []].flat().map((value) => {
      if (value instanceof Date) return wallClock(value);
      if (typeof value !== "object" && value !== undefined) return String(value);
      const message = `{?${name}} takes a text, a number, a Boolean or a Date, or a list of those.`;
      throw new BerylError({ code: "parameter", message });
    });
    return [name, texts];
  });
  return Object.fromEntries(typed);
}

/**
 * @param {Omit<ExportOptions, "onWarning">} options
 * @returns {Record<string, string | boolean>}
 */
export function exportChoice(options) {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const choice = given.map(([name, value]) => {
    const refusal = refusalOf(name, value);
    if (refusal) throw new BerylError({ code: "export", message: refusal });
    if (name === "lock") return [name, lockOf(/** @type {PdfLock} */ (value))];
    const opposite = Object.entries(OPPOSITES).find(([own]) => own === name)?.[1];
    return opposite ? [opposite, !value] : [name, SWITCHES.includes(name) ? value : String(value)];
  });
  return Object.fromEntries(choice);
}

/**
 * @param {PdfLock} lock
 * @returns {object} As the engine takes it, which refuses what it does not know.
 */
function lockOf({ ownerPassword, ...rest }) {
  return { ...rest, owner_password: ownerPassword };
}

/**
 * @param {string} name
 * @param {unknown} value
 * @returns {string | undefined}
 */
function refusalOf(name, value) {
  /** @param {string} choices */
  const oneOf = (choices) =>
    choices.split(" ").includes(String(value))
      ? undefined
      : `The ${name} cannot be “${value}”. It is one of: ${choices.replaceAll(" ", ", ")}.`;
  if (name === "format") return oneOf(FORMATS);
  if (name === "separator") return oneOf("comma semicolon bar");
  if (name === "pages") return undefined;
  if (name === "lock")
    return value && typeof value === "object" ? undefined : "The option “lock” is an object.";
  if (!SWITCHES.includes(name)) return `There is no option “${name}”.`;
  return typeof value === "boolean" ? undefined : `The option “${name}” is true or false.`;
}
