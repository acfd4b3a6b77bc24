// What `<beryl-viewer>` and `<beryl-designer>` share: their properties, events and methods.
// The app runs in a frame, which the host's styles and keys do not reach.

import { assets } from "./assets.js";
import { BerylError, messageOf, warnOnce } from "./errors.js";
import { Frame } from "./frame.js";
import { dataContent, entries, exportChoice, reportAsGiven } from "./inputs.js";

/** @typedef {import("./frame.js").Message} Message */
/** @typedef {import("./inputs.js").Content} Content */
/**
 * @typedef {object} Given What a host has set, in a form that can be compared.
 * @property {Content | URL | undefined} report
 * @property {Content | undefined} data
 * @property {boolean} awaitsData It is null, as while a page is fetching it.
 * @property {string | undefined} server
 * @property {string | undefined} pass
 * @property {string | undefined} locale
 * @property {Record<string, string[]>} parameters
 * @property {string} name
 */
/**
 * @typedef {object} Opening
 * @property {Blob} [report]
 * @property {Blob} [data]
 * @property {string} [pass]
 * @property {string} [locale]
 * @property {string[]} [withdrawn]
 * @property {boolean} [keepsReport]
 * @property {boolean} [isChanged]
 * @property {string} name
 */

const STYLE = `
  :host { display: block; height: 600px }
  :host([hidden]) { display: none }
  iframe { display: block; width: 100%; height: 100%; border: 0 }
  p { margin: 0; padding: 1em; font: 14px system-ui }`;
const LOOKS = ["theme", "accent", "toolbar"];
const THEMES = ["light", "dark", "auto"];

/**
 * Frameworks give a new object with the same contents whenever they draw.
 * @param {unknown} one
 * @param {unknown} other
 * @returns {boolean}
 */
export function isSame(one, other) {
  if (one instanceof Uint8Array && other instanceof Uint8Array) {
    return one.length === other.length && one.every((byte, index) => byte === other[index]);
  }
  const isOpaque = [one, other].some((it) => it instanceof Blob || it instanceof Uint8Array);
  return one === other || (!isOpaque && JSON.stringify(one) === JSON.stringify(other));
}

/** A server that draws pages has no elements, yet may import this. */
const Base = globalThis.HTMLElement ?? Object;

export class ReportElement extends Base {
  /** The page of the app that it shows. */
  static page = "";
  /** @type {string[]} */
  static tools = [];
  /** Each is a property too. */
  static observedAttributes = ["report", "name", ...LOOKS];

  /** @type {Record<string, any>} */
  properties = {};
  frame = new Frame((message) => this.hear(message));
  /** @type {Given | undefined} What the frame has been sent. */
  given;
  /** @type {Promise<unknown>} The last of the tasks that are done in turn. */
  #lastTask = Promise.resolve();
  /** @type {(() => void) | undefined} Takes the properties for the opening that is due. */
  #takeDue;
  #page = 1;
  /** @type {number | undefined} The page to go to, once a report is shown. */
  #wantedPage;
  #lastExport = 0;
  #notice = document.createElement("p");
  /** @type {Map<string, Set<unknown>>} */
  #listeners = new Map();

  /** @param {string} tag */
  static define(tag) {
    for (const name of [...this.observedAttributes, "data", "parameters"]) {
      Object.defineProperty(this.prototype, name, {
        get() {
          return this.properties[name];
        },
        set(value) {
          this.setProperty(name, value);
        },
      });
    }
    if (globalThis.customElements && !customElements.get(tag)) customElements.define(tag, this);
  }

  get #kind() {
    return /** @type {typeof ReportElement} */ (this.constructor);
  }

  connectedCallback() {
    if (!this.shadowRoot) this.#build();
    this.frame.connect();
    this.restart();
  }

  disconnectedCallback() {
    this.frame.disconnect();
  }

  /**
   * @param {string} name
   * @param {string | null} _old
   * @param {string | null} value
   */
  attributeChangedCallback(name, _old, value) {
    this.setProperty(name, value);
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  setProperty(name, value) {
    this.properties[name] = value;
    if (LOOKS.includes(name)) this.#sendLooks();
    else this.#openSoon();
  }

  #build() {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [sheet];
    Object.assign(this.#notice, { role: "alert", hidden: true });
    this.frame.element.title = this.title || "Report";
    root.append(this.#notice, this.frame.element);
    // What was set before the element was defined hides its properties.
    for (const name of [...this.#kind.observedAttributes, "data", "parameters"]) {
      if (!Object.hasOwn(this, name)) continue;
      this.properties[name] = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
    }
    if (Object.hasOwn(this, "page")) {
      const { page } = this;
      Reflect.deleteProperty(this, "page");
      this.page = page;
    }
  }

  get page() {
    return this.#page;
  }

  set page(number) {
    this.#wantedPage = Math.min(Math.max(Math.trunc(number) || 1, 1), 2 ** 32 - 1);
    // A report that is set along with it goes first, whichever was set first.
    queueMicrotask(() => this.inTurn(() => this.#goToPage()));
  }

  #goToPage() {
    if (!this.given || this.#wantedPage === undefined) return;
    this.frame.send({ type: "goTo", page: this.#wantedPage });
    this.#wantedPage = undefined;
  }

  reload() {
    this.restart();
  }

  print() {
    return this.inTurn(() => this.frame.send({ type: "print" }));
  }

  /**
   * @param {import("../types/index.js").ExportOptions} [options]
   * @returns {Promise<Uint8Array<ArrayBuffer>>}
   */
  async export({ onWarning = warnOnce, ...options } = {}) {
    const choice = JSON.stringify(exportChoice(options));
    const { fault, warnings, file } = await this.inTurn(() => {
      if (!this.given || !this.isConnected) {
        throw new BerylError({ code: "report", message: "No report is being shown." });
      }
      const id = ++this.#lastExport;
      this.frame.send({ type: "export", id, choice });
      return this.frame.next((message) => message.id === id);
    });
    if (fault) throw new BerylError(fault);
    warnings.forEach((/** @type {string} */ warning) => onWarning(warning));
    return new Uint8Array(await file.arrayBuffer());
  }

  /**
   * Does a task on what has been set so far. What is set later waits until it is done.
   * @template T
   * @param {() => T | Promise<T>} task
   * @returns {Promise<T>}
   */
  inTurn(task) {
    this.#takeDue?.();
    const done = this.#lastTask.then(task);
    this.#lastTask = done.catch(() => undefined);
    return done;
  }

  /** For a frame that has nothing. */
  restart() {
    this.given = undefined;
    this.#openSoon();
  }

  /** Properties that are set together are opened together. */
  #openSoon() {
    if (this.#takeDue) return;
    /** @type {Given | undefined} */
    let given;
    /** @type {unknown} */
    let failure;
    const take = () => {
      this.#takeDue = undefined;
      try {
        given = this.#takeProperties();
      } catch (error) {
        failure = error;
      }
    };
    this.inTurn(async () => {
      if (this.#takeDue === take) take();
      if (!given) return this.#fail(failure);
      await this.#open(given).catch((error) => this.#fail(error));
    });
    this.#takeDue = take;
  }

  /** @returns {Given} */
  #takeProperties() {
    const { report, data, parameters, name, server, pass, locale } = this.properties;
    return {
      report: report ? reportAsGiven(report) : undefined,
      data: data === undefined || data === null ? undefined : dataContent(data),
      awaitsData: data === null,
      server: server || undefined,
      pass: pass || undefined,
      locale: locale ? String(locale) : undefined,
      parameters: entries(parameters ?? {}),
      name: String(name ?? ""),
    };
  }

  /** @param {Given} given */
  async #open(given) {
    if (!this.isConnected) return;
    const opening = await this.opening(given);
    if (!opening) return;
    await this.frame.show(new URL(`${this.#kind.page}?host`, await this.folder(given)));
    this.showNotice(undefined);
    this.#sendLooks();
    this.given = given;
    const { report: file, data: rows, ...rest } = opening;
    const usual = { type: "open", keepsReport: false, isChanged: false };
    this.frame.send({ ...usual, parameters: given.parameters, ...rest }, file, rows);
    const answer = await this.frame.next(({ type }) => type === "opened" || type === "notOpened");
    this.opened(opening, !answer.fault);
    if (answer.fault) return this.tellOfError(new BerylError(answer.fault));
    if (!this.#takeDue) this.#goToPage();
    if (!this.tell("load", { warnings: answer.warnings })) answer.warnings.forEach(warnOnce);
  }

  /**
   * What to send for what the host has set, unless the frame has that already.
   * @param {Given} _given
   * @returns {Promise<Opening | undefined>}
   */
  async opening(_given) {
    return undefined;
  }

  /**
   * @param {Opening} _opening
   * @param {boolean} _isShown
   */
  opened(_opening, _isShown) {}

  /**
   * @param {Given} _given
   * @returns {Promise<URL>} Where the app is.
   */
  folder(_given) {
    return assets();
  }

  /** @param {unknown} error Of something that never reached the frame. */
  #fail(error) {
    if (error instanceof DOMException && error.name === "AbortError") return;
    const fault = { code: /** @type {const} */ ("engine"), message: messageOf(error) };
    const failure = error instanceof BerylError ? error : new BerylError(fault, error);
    this.showFailure(failure);
    this.tellOfError(failure);
  }

  /**
   * The last report must not pass for the one that was asked for.
   * @param {BerylError} error
   */
  showFailure(error) {
    this.given = undefined;
    this.showNotice(error.message);
  }

  /** @param {string | undefined} text It takes the frame's place. */
  showNotice(text) {
    this.#notice.textContent = text ?? "";
    this.#notice.hidden = !text;
    this.frame.element.style.display = text === undefined ? "" : "none";
  }

  #sendLooks() {
    const { theme, accent, toolbar } = this.properties;
    const shown = typeof toolbar === "string" ? toolbar.split(/[\s,]+/) : toolbar;
    const isColor = !accent || CSS.supports("color", accent);
    if (!isColor) warnOnce(`The accent “${accent}” is not a colour.`);
    if (theme && !THEMES.includes(theme)) warnOnce(`A theme is one of: ${THEMES.join(", ")}.`);
    for (const tool of shown ?? []) {
      const isKnown = [...this.#kind.tools, "none", ""].includes(tool);
      if (!isKnown)
        warnOnce(`There is no tool “${tool}”. They are: ${this.#kind.tools.join(", ")}.`);
    }
    this.frame.send({
      type: "look",
      isDark: theme === "dark" || (theme === "light" ? false : null),
      accent: accent && isColor ? accent : "",
      hiddenTools: this.#kind.tools.filter((tool) => shown && !shown.includes(tool)),
    });
  }

  /** @param {Message} message */
  hear({ type, fault, page, pages, isCounted, object, text, pointed }) {
    if (type === "listening") this.restart();
    if (type === "failed") this.tellOfError(new BerylError(fault));
    if (type === "click") this.tell("objectclick", { page, object, text, ...pointed });
    if (type === "page") {
      this.#page = page;
      this.tell("page", { page, pages, isCounted });
    }
  }

  /** @param {BerylError} error */
  tellOfError(error) {
    if (!this.tell("error", error)) console.error(error);
  }

  /**
   * @param {string} type
   * @param {unknown} detail
   * @returns {boolean} Whether anyone listens.
   */
  tell(type, detail) {
    const isHeard = Boolean(this.#listeners.get(type)?.size || Reflect.get(this, `on${type}`));
    this.dispatchEvent(new CustomEvent(type, { detail }));
    return isHeard;
  }

  /** @type {EventTarget["addEventListener"]} */
  addEventListener(type, listener, options) {
    this.#listeners.set(type, (this.#listeners.get(type) ?? new Set()).add(listener));
    EventTarget.prototype.addEventListener.call(this, type, listener, options);
  }

  /** @type {EventTarget["removeEventListener"]} */
  removeEventListener(type, listener, options) {
    this.#listeners.get(type)?.delete(listener);
    EventTarget.prototype.removeEventListener.call(this, type, listener, options);
  }
}
