// Defines `<beryl-viewer>` and `<beryl-designer>`.

import { asFolder } from "./assets.js";
import { BerylError, messageOf } from "./errors.js";
import { download, fileNameOf, reportContent } from "./inputs.js";
import { ReportElement, isSame } from "./report-element.js";

/** @typedef {import("./report-element.js").Given} Given */
/** @typedef {import("./report-element.js").Opening} Opening */

/** A framework may give back a definition some edits after it has heard of it. */
const DEFINITIONS_KEPT = 8;

/**
 * @param {Given} given
 * @returns {Promise<Opening>} With its files.
 */
async function whole({ report, data, name }) {
  return {
    report: report ? new Blob([await reportContent(report, download)]) : undefined,
    data: data === undefined ? undefined : new Blob([data]),
    name: name || (report ? fileNameOf(report).replace(/\.\w+$/, "") : ""),
  };
}

/**
 * @param {Given} given
 * @param {Given | undefined} before
 * @param {(keyof Given)[]} names
 * @returns {boolean}
 */
function agree(given, before, names) {
  return before !== undefined && names.every((name) => isSame(given[name], before[name]));
}

class Viewer extends ReportElement {
  static page = "view.html";
  static tools = [
    "title",
    "panel",
    "pages",
    "find",
    "language",
    "refresh",
    "print",
    "export",
    "status",
  ];
  static observedAttributes = [...ReportElement.observedAttributes, "server", "pass", "locale"];

  /**
   * @param {Given} given
   * @returns {Promise<Opening | undefined>}
   */
  async opening(given) {
    const { server, pass, name, locale } = given;
    if (agree(given, this.given, /** @type {(keyof Given)[]} */ (Object.keys(given))))
      return undefined;
    if (pass && (!server || given.report || given.data !== undefined)) {
      const message = "A pass needs its server, and takes the place of a report and its data.";
      throw new BerylError({ code: "server", message });
    }
    if (pass) return { pass, name, locale };
    // The rows that the report was saved with must not pass for those that are on their way.
    if (given.report && !given.awaitsData) return { ...(await whole(given)), locale };
    this.given = undefined;
    this.showNotice("");
    return undefined;
  }

  /** @param {Given} given */
  async folder(given) {
    return given.pass && given.server ? asFolder(given.server) : super.folder(given);
  }
}

class Designer extends ReportElement {
  static page = "index.html";
  static tools = ["title", "menus", "tools", "save", "export", "status"];

  /** @type {string[]} The last that the host has been told of, the newest first. */
  #definitions = [];
  /** @type {string | undefined} The last that it has been asked to save. */
  #saved;
  /** @type {Given["report"]} What the host gave for the report that is being edited. */
  #source;
  /** @type {string[]} The parameters that the host last gave it. */
  #answered = [];
  #isChanged = false;
  #isShown = false;

  get isChanged() {
    return this.#isChanged;
  }

  save() {
    return this.inTurn(() => this.frame.send({ type: "save" }));
  }

  reload() {
    this.#forgetEdits();
    this.restart();
  }

  restart() {
    this.#isShown = false;
    super.restart();
  }

  #forgetEdits() {
    this.#definitions = [];
    this.#saved = undefined;
    this.#isChanged = false;
  }

  /**
   * @param {Given} given
   * @returns {Promise<Opening | undefined>}
   */
  async opening(given) {
    const { report } = given;
    const isOwn =
      typeof report === "string" && [this.#saved, ...this.#definitions].includes(report);
    const isSameReport = isOwn || isSame(report, this.#source);
    const hasLostData = given.data === undefined && this.given?.data !== undefined;
    const withdrawn = this.#answered.filter((name) => isSameReport && !(name in given.parameters));
    this.#answered = Object.keys(given.parameters);
    if (isSameReport && this.#isShown && !hasLostData) {
      if (agree(given, this.given, ["data", "parameters"])) return undefined;
      const data = agree(given, this.given, ["data"]) ? undefined : given.data;
      return {
        ...(await whole({ ...given, report: undefined, data })),
        withdrawn,
        keepsReport: true,
      };
    }
    const opening = { ...(await whole(given)), withdrawn };
    this.#source = report;
    if (!isSameReport) this.#forgetEdits();
    // The frame has been loaded again, as when the element is moved, and the edits go on.
    const [edited] = this.#definitions;
    const isChanged = this.#isChanged;
    return edited ? { ...opening, report: new Blob([edited]), isChanged } : opening;
  }

  /**
   * @param {Opening} opening
   * @param {boolean} isShown
   */
  opened({ keepsReport }, isShown) {
    this.#isShown = keepsReport || isShown;
  }

  /** @param {BerylError} error */
  showFailure(error) {
    // Its user must still be able to save.
    if (this.#isShown && this.#isChanged) return;
    this.#isShown = false;
    super.showFailure(error);
  }

  /** @param {import("./frame.js").Message} message */
  hear(message) {
    const { type, definition, isChanged, file } = message;
    if (type === "changed") {
      this.#definitions = [definition, ...this.#definitions].slice(0, DEFINITIONS_KEPT);
      this.#isChanged = isChanged;
      this.tell("change", { definition, isChanged });
    } else if (type === "save") {
      this.#saved = definition;
      this.#offer(definition, file).then((failure) => this.frame.send({ type: "saved", failure }));
    } else {
      super.hear(message);
    }
  }

  /**
   * @param {string} definition
   * @param {Blob} withData
   * @returns {Promise<string | undefined>} Why the host has not saved it.
   */
  async #offer(definition, withData) {
    /** @type {unknown[]} */
    const savings = [];
    const waitUntil = (/** @type {unknown} */ saving) => void savings.push(saving);
    // What a listener throws does not reach the code that sends the event.
    const onError = (/** @type {ErrorEvent} */ event) => waitUntil(Promise.reject(event.error));
    window.addEventListener("error", onError);
    const isHeard = this.tell("save", { definition, withData, waitUntil });
    window.removeEventListener("error", onError);
    if (!isHeard) return "this page does not save reports. Download the report to keep it.";
    return Promise.all(savings).then(() => undefined, messageOf);
  }
}

Viewer.define("beryl-viewer");
Designer.define("beryl-designer");
