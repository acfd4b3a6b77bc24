// A module's functions, with their names and calls, and the tables, memory and globals that they share.

import { KIND, Reader, SECTION, sectionsOf } from "./binary.js";
import { scan } from "./instructions.js";
import { followPointers } from "./pointers.js";

const END = 0x0b;

/**
 * @typedef {object} Func
 * @property {number} index
 * @property {string} name
 * @property {number} type
 * @property {number} arity
 * @property {Uint8Array} [body] An import has none.
 * @property {Func[]} calls
 * @property {Func[]} holds Those that it may make pointers to.
 */

/**
 * @typedef {object} Program
 * @property {{ id: number, body: Uint8Array }[]} sections
 * @property {Func[]} functions
 * @property {Func[]} roots Those that are exported, start it, or are in a static table.
 * @property {Func[]} pointed Those that a pointer can stand for.
 * @property {{ name: string, kind: number, index: number }[]} exports
 * @property {Uint8Array[]} tables
 * @property {Uint8Array[]} memories
 * @property {Uint8Array[]} globals Their types.
 * @property {Uint8Array[]} elements
 */

/**
 * @param {Reader} reader
 * @returns {void}
 */
function passLimits(reader) {
  const hasMost = reader.byte() & 1;
  reader.number();
  if (hasMost) reader.number();
}

/**
 * @param {Reader} reader
 * @returns {number}
 */
function constant(reader) {
  const [, value, end] = [reader.byte(), reader.number(), reader.byte()];
  if (end !== END) throw new Error("a constant is not a plain integer");
  return value;
}

/**
 * @param {{ id: number, body: Uint8Array }[]} sections
 * @returns {Map<number, string>}
 */
function namesIn(sections) {
  const custom = sections
    .filter(({ id }) => id === SECTION.custom)
    .map(({ body }) => new Reader(body));
  const names = custom
    .find((reader) => reader.text() === "name")
    ?.sections()
    .find(({ id }) => id === 1);
  if (!names) throw new Error("the module has no function names");
  return new Map(new Reader(names.body).list((it) => [it.number(), it.text()]));
}

/**
 * @param {Uint8Array} module
 * @returns {Program}
 */
export function readProgram(module) {
  const sections = sectionsOf(module);
  const section = (/** @type {number} */ id) =>
    new Reader(sections.find((it) => it.id === id)?.body ?? Uint8Array.of(0));
  const arities = section(SECTION.type).list(
    (it) => [it.byte(), it.sized().length, it.sized().length][1],
  );
  const imported = section(SECTION.import).list((it) => {
    const name = `${it.text()}.${it.text()}`;
    if (it.byte() !== KIND.function) throw new Error(`the import ${name} is not a function`);
    return it.number();
  });
  const [names, bodies] = [namesIn(sections), section(SECTION.code).list((it) => it.sized())];
  /** @type {Func[]} */
  const functions = [...imported, ...section(SECTION.function).list((it) => it.number())].map(
    (type, index) => {
      return {
        index,
        name: names.get(index) ?? "",
        type,
        arity: arities[type],
        body: bodies[index - imported.length],
        calls: [],
        holds: [],
      };
    },
  );
  const scans = functions.map(({ body }) => (body ? scan(body) : { calls: [], numbers: [] }));
  functions.forEach(
    (func) => (func.calls = scans[func.index].calls.map((index) => functions[index])),
  );

  const exports = section(SECTION.export).list((it) => ({
    name: it.text(),
    kind: it.byte(),
    index: it.number(),
  }));
  const roots = exports.filter(({ kind }) => kind === KIND.function).map(({ index }) => index);
  if (sections.some(({ id }) => id === SECTION.start)) roots.push(section(SECTION.start).number());
  /** @type {Map<number, Func>} */
  const slots = new Map();
  const elements = section(SECTION.element).list((it) =>
    it.span(() => {
      if (it.byte() !== 0) throw new Error("an element segment is not a plain list of functions");
      const first = constant(it);
      it.list(() => it.number()).forEach((index, place) =>
        slots.set(first + place, functions[index]),
      );
    }),
  );
  const segments = section(SECTION.data).list((it) => {
    if (it.byte() !== 0) throw new Error("a data segment has no fixed address");
    return { address: constant(it), bytes: it.sized() };
  });
  const listed = followPointers(
    functions,
    scans.map(({ numbers }) => numbers),
    slots,
    segments,
  );
  const tables = section(SECTION.table).list((it) => it.span(() => [it.byte(), passLimits(it)]));
  const memories = section(SECTION.memory).list((it) => it.span(() => passLimits(it)));
  const globals = section(SECTION.global).list((it) => {
    const type = it.span(() => [it.byte(), it.byte()]);
    constant(it);
    return type;
  });
  return {
    sections,
    functions,
    roots: [...roots.map((index) => functions[index]), ...listed],
    pointed: [...slots.values()],
    exports,
    tables,
    memories,
    globals,
    elements,
  };
}
