// Reads and writes as much of WebAssembly's binary format as splitting a module takes. Function bodies stay bytes.

export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  code: 10,
  data: 11,
};
export const KIND = { function: 0, table: 1, memory: 2, global: 3 };
const MAGIC = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** @typedef {number | Uint8Array | Nesting} Bytes A byte, or any nesting of them. */
/** @typedef {Bytes[]} Nesting */

export class Reader {
  /**
   * @param {Uint8Array} bytes
   * @param {number} at
   */
  constructor(bytes, at = 0) {
    this.bytes = bytes;
    this.at = at;
  }

  /** @returns {number} */
  byte() {
    return this.bytes[this.at++];
  }

  /** @returns {number} An unsigned LEB128. */
  number() {
    let [value, scale, byte] = [0, 1, 0x80];
    for (; byte & 0x80; scale *= 128) value += ((byte = this.byte()) & 0x7f) * scale;
    return value;
  }

  /** @returns {Uint8Array} Bytes after their length. */
  sized() {
    const length = this.number();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  /** @returns {string} */
  text() {
    return new TextDecoder().decode(this.sized());
  }

  /**
   * @template T
   * @param {(reader: Reader) => T} item
   * @returns {T[]}
   */
  list(item) {
    return Array.from({ length: this.number() }, () => item(this));
  }

  /**
   * @param {() => unknown} pass
   * @returns {Uint8Array} The bytes that it read.
   */
  span(pass) {
    const start = this.at;
    pass();
    return this.bytes.subarray(start, this.at);
  }

  /** @returns {{ id: number, body: Uint8Array }[]} The sections that remain. */
  sections() {
    const all = [];
    while (this.at < this.bytes.length) all.push({ id: this.byte(), body: this.sized() });
    return all;
  }
}

/**
 * @param {Bytes} bytes
 * @returns {Uint8Array}
 */
function flat(bytes) {
  return typeof bytes === "number"
    ? Uint8Array.of(bytes)
    : bytes instanceof Uint8Array
      ? bytes
      : Buffer.concat(bytes.map(flat));
}

/** @type {(value: number) => number[]} */
export const number = (value) =>
  value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...number(value >>> 7)];
/** @type {(value: number) => number[]} For a value that is not negative. */
export const signed = (value) =>
  value < 0x40 ? [value] : [(value & 0x7f) | 0x80, ...signed(value >>> 7)];
/** @type {(bytes: Bytes) => Bytes} */
export const sized = (bytes) => [flat(bytes)].flatMap((all) => [number(all.length), all]);
/** @type {(text: string) => Bytes} */
export const text = (text) => sized(Buffer.from(text));
/** @type {(items: Bytes[]) => Bytes} */
export const list = (items) => [number(items.length), items];

/**
 * @param {Uint8Array} module
 * @returns {{ id: number, body: Uint8Array }[]}
 */
export function sectionsOf(module) {
  return new Reader(module, MAGIC.length).sections();
}

/**
 * @param {{ id: number, body: Bytes }[]} sections
 * @returns {Uint8Array} A module, without names or other custom sections. It throws if that is not valid.
 */
export function moduleOf(sections) {
  const bytes = flat([
    MAGIC,
    sections.filter(({ id }) => id !== SECTION.custom).map(({ id, body }) => [id, sized(body)]),
  ]);
  new WebAssembly.Module(new Uint8Array(bytes));
  return bytes;
}
