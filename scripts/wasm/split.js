// Splits a module into a core, and parts that are loaded when one of their functions is first called.
//
// Every module keeps the whole numbering of functions, so no body is rewritten. In the place of a function that is
// elsewhere stands a stub, which calls it through a table that the modules share. If its slot is empty, the stub first
// calls the export `load_part`. So a function in the wrong part costs a download, and never changes a result.

import { KIND, SECTION, list, moduleOf, number, signed, sized, text } from "./binary.js";
import { readProgram } from "./program.js";
import { CORE, share } from "./sharing.js";

/** @typedef {import("./program.js").Func} Func */
/** @typedef {import("./binary.js").Bytes} Bytes */

const OP = {
  unreachable: 0x00,
  if: 0x04,
  end: 0x0b,
  call: 0x10,
  callIndirect: 0x11,
  localGet: 0x20,
  tableGet: 0x25,
  constant: 0x41,
  isNull: 0xd1,
};
const [NO_RESULT, FUNCREF] = [0x40, 0x70];

/**
 * @param {Uint8Array} module It needs its function names.
 * @param {RegExp[]} patterns One for each part, which its functions' names match.
 * @returns {{ core: Uint8Array, parts: Uint8Array[] }} A part imports the core's exports as `core`.
 */
export function split(module, patterns) {
  const program = readProgram(module);
  const [{ functions, roots, pointed, tables }, { core, parts, home }] = [
    program,
    share(program, patterns),
  ];
  const loader = functions[program.exports.find(({ name }) => name === "load_part")?.index ?? NaN];

  const stubsOf = (/** @type {Set<Func>} */ own, /** @type {Func[]} */ more) => {
    return new Set(
      [...[...own].flatMap((func) => func.calls), ...more].filter(
        (func) => func.body && !own.has(func),
      ),
    );
  };
  const [coreStubs, partStubs] = [
    stubsOf(core, [...roots, ...pointed]),
    parts.map((own) => stubsOf(own, [loader])),
  ];
  const shared = [...new Set([coreStubs, ...partStubs].flatMap((stubs) => [...stubs]))].sort(
    (a, b) => home(a) - home(b) || a.index - b.index,
  );
  if (shared.some((func) => home(func) === CORE && !core.has(func)))
    throw new Error("a function is in no module");
  const slots = new Map(shared.map((func, slot) => [func, slot]));
  const [table, tableType] = [number(tables.length), [FUNCREF, 0, number(shared.length)]];

  /** @type {(func: Func) => Bytes} */
  const stub = (func) => {
    const slot = [OP.constant, signed(slots.get(func) ?? NaN)];
    const load = [
      slot,
      OP.tableGet,
      table,
      OP.isNull,
      OP.if,
      NO_RESULT,
      OP.constant,
      signed(Math.max(home(func), 0)),
      OP.call,
      number(loader.index),
      OP.end,
    ];
    const parameters = Array.from({ length: func.arity }, (_, index) => [
      OP.localGet,
      number(index),
    ]);
    return [
      0,
      home(func) === CORE ? [] : load,
      parameters,
      slot,
      OP.callIndirect,
      number(func.type),
      table,
      OP.end,
    ];
  };
  const defined = functions.filter((func) => func.body);
  const isUsed = (/** @type {Func} */ func, /** @type {Set<Func>[]} */ ...sets) =>
    sets.some((set) => set.has(func));
  /** @type {(own: Set<Func>, stubs: Set<Func>) => Bytes} What is not used takes one type, which compresses to nothing. */
  const types = (own, stubs) =>
    list(defined.map((func) => number(isUsed(func, own, stubs) ? func.type : 0)));
  /** @type {(own: Set<Func>, stubs: Set<Func>) => Bytes} */
  const code = (own, stubs) =>
    list(
      defined.map((func) =>
        sized(
          (own.has(func) && func.body) ||
            (stubs.has(func) ? stub(func) : [0, OP.unreachable, OP.end]),
        ),
      ),
    );
  /** @type {(part: number) => Bytes} Fills a module's slots, which are side by side. */
  const element = (part) => {
    const [first, own] = [
      shared.findIndex((func) => home(func) === part),
      shared.filter((func) => home(func) === part),
    ];
    return [
      2,
      table,
      OP.constant,
      signed(Math.max(first, 0)),
      OP.end,
      0,
      list(own.map((func) => number(func.index))),
    ];
  };

  const lent = [
    ...functions
      .filter((func) => !func.body)
      .map(({ type }, index) => ({ kind: KIND.function, index, type: number(type) })),
    ...[...tables, tableType].map((type, index) => ({ kind: KIND.table, index, type })),
    ...program.memories.map((type, index) => ({ kind: KIND.memory, index, type })),
    ...program.globals.map((type, index) => ({ kind: KIND.global, index, type })),
  ].map((it) => ({ ...it, name: `${it.kind}.${it.index}` }));
  /** @type {Record<number, Bytes>} */
  const changed = {
    [SECTION.function]: types(core, coreStubs),
    [SECTION.table]: list([...tables, tableType]),
    [SECTION.export]: list(
      [...program.exports, ...lent].map(({ name, kind, index }) => [
        text(name),
        kind,
        number(index),
      ]),
    ),
    [SECTION.element]: list([...program.elements, element(CORE)]),
    [SECTION.code]: code(core, coreStubs),
  };
  const part = (/** @type {Set<Func>} */ own, /** @type {number} */ index) =>
    moduleOf([
      ...program.sections.filter(({ id }) => id === SECTION.type),
      {
        id: SECTION.import,
        body: list(lent.map(({ name, kind, type }) => [text("core"), text(name), kind, type])),
      },
      { id: SECTION.function, body: types(own, partStubs[index]) },
      { id: SECTION.element, body: list([element(index)]) },
      { id: SECTION.code, body: code(own, partStubs[index]) },
    ]);
  return {
    core: moduleOf(program.sections.map(({ id, body }) => ({ id, body: changed[id] ?? body }))),
    parts: parts.map(part),
  };
}
