// `render`, on a few threads that are started as they are needed and then kept.

import { Engine } from "./engine.js";
import { warnOnce } from "./errors.js";
import {
  dataContent,
  entries,
  exportChoice,
  fileNameOf,
  reportAsGiven,
  reportContent,
} from "./inputs.js";

/** @typedef {import("./inputs.js").Content} Content */

const MOST_THREADS = 4;

/**
 * @param {Content[]} parts
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function joined(parts) {
  if (parts.length === 1 && parts[0] instanceof Uint8Array) return parts[0];
  return new Uint8Array(await new Blob(parts).arrayBuffer());
}

export class Renderer {
  /** @type {Engine[]} */
  #idle = [];
  #running = 0;
  /** @type {Set<() => void>} Those that wait for a thread, in order. */
  #waiting = new Set();
  #start;
  #read;

  /**
   * @param {import("./engine.js").StartThread} start
   * @param {(place: string | URL) => Promise<Content>} read Gets a report's file.
   * @param {number} cores
   */
  constructor(start, read, cores) {
    this.#start = start;
    this.#read = read;
    this.threads = Math.min(cores, MOST_THREADS);
  }

  /** @param {number | undefined} threads */
  setThreads(threads) {
    if (threads === undefined) return;
    if (!Number.isInteger(threads) || threads < 1) {
      throw new RangeError("threads is a whole number, at least 1.");
    }
    this.threads = threads;
  }

  /**
   * @param {import("../types/index.js").ReportSource} report
   * @param {import("../types/index.js").RenderOptions} [options]
   * @returns {Promise<Uint8Array<ArrayBuffer>>}
   */
  async render(report, options = {}) {
    const { data, parameters, locale, signal, onWarning = warnOnce, ...exporting } = options;
    const request = {
      file_name: fileNameOf(report),
      parameters: entries(parameters ?? {}),
      locale: locale ? String(locale) : null,
      choice: exportChoice(exporting),
    };
    // These are taken now, so that the caller can go on to change them.
    const source = reportAsGiven(report);
    /** @type {Record<string, Content>} */
    const files = data === undefined ? {} : { data: dataContent(data) };
    await this.#takeTurn(signal);
    try {
      files.report = await reportContent(source, this.#read);
      const { parts, warnings } = await this.#run(request, files, signal);
      warnings.forEach((warning) => onWarning(warning));
      return await joined(parts);
    } finally {
      this.#passTurn();
    }
  }

  /**
   * @param {object} request
   * @param {Record<string, Content>} files
   * @param {AbortSignal | undefined} signal
   * @returns {Promise<import("./engine.js").Rendered>}
   */
  async #run(request, files, signal) {
    signal?.throwIfAborted();
    this.#idle = this.#idle.filter((engine) => engine.isRunning);
    const engine = this.#idle.pop() ?? new Engine(this.#start);
    const stop = () => engine.stop(signal?.reason);
    signal?.addEventListener("abort", stop);
    try {
      return await engine.render(request, files);
    } finally {
      signal?.removeEventListener("abort", stop);
      this.#idle.push(engine);
    }
  }

  /**
   * @param {AbortSignal | undefined} signal
   * @returns {Promise<void>}
   */
  async #takeTurn(signal) {
    signal?.throwIfAborted();
    if (this.#running < this.threads) {
      this.#running += 1;
      return;
    }
    return new Promise((resolve, reject) => {
      const giveUp = () => {
        this.#waiting.delete(goAhead);
        reject(signal?.reason);
      };
      const goAhead = () => {
        signal?.removeEventListener("abort", giveUp);
        resolve();
      };
      signal?.addEventListener("abort", giveUp, { once: true });
      this.#waiting.add(goAhead);
    });
  }

  #passTurn() {
    const [next] = this.#waiting;
    if (!next) {
      this.#running -= 1;
      return;
    }
    this.#waiting.delete(next);
    next();
  }
}
