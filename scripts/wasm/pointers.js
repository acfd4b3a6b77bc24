// Guesses which functions a function may call through pointers, from the numbers in its code and the vtables that they lead to.

/** @typedef {import("./program.js").Func} Func */

/**
 * A vtable is a destructor or 0, a size, an alignment and methods.
 * @param {number[]} words
 * @param {Map<number, Func>} slots
 * @returns {Func[] | undefined}
 */
function vtable([drop, , alignment, ...rest], slots) {
  if (!(drop === 0 || slots.has(drop)) || ![1, 2, 4, 8, 16].includes(alignment) || !slots.has(rest[0])) return undefined;
  const end = rest.findIndex((word) => !slots.has(word));
  return [drop, ...rest.slice(0, end < 0 ? undefined : end)].flatMap((word) => slots.get(word) ?? []);
}

/**
 * Fills in each function's `holds`. The data is cut into objects at every address that something names.
 * @param {Func[]} functions
 * @param {number[][]} numbers Each function's.
 * @param {Map<number, Func>} slots The function that each pointer stands for.
 * @param {{ address: number, bytes: Uint8Array }[]} segments
 * @returns {Func[]} Those in static tables, which any function may call.
 */
export function followPointers(functions, numbers, slots, segments) {
  const start = Math.min(...segments.map(({ address }) => address));
  const end = Math.max(...segments.map(({ address, bytes }) => address + bytes.length));
  const words = new Uint32Array(Math.ceil(end / 4));
  const memory = Buffer.from(words.buffer);
  segments.forEach(({ address, bytes }) => memory.set(bytes, address));
  const isAddress = (/** @type {number} */ number) => number >= start && number < end;
  const starts = [...new Set([...numbers.flat(), ...words].filter(isAddress))].sort((a, b) => a - b);

  /** @type {Map<number, Func[]>} */
  const vtables = new Map();
  starts.forEach((address, index) => {
    const own = address % 4 === 0 ? [...words.subarray(address / 4, Math.floor((starts[index + 1] ?? end) / 4))] : [];
    const methods = vtable(own, slots);
    // A panic's place is a file's name, a line and a column.
    const isPlace = isAddress(own[0]) && memory.toString("latin1", own[0] + own[1] - 3, own[0] + own[1]) === ".rs";
    if (methods) vtables.set(address, methods);
    if (methods || isPlace) words.fill(0, address / 4, address / 4 + (methods ? own.length : 4));
  });
  // In what is left, a table of functions has their names beside them, each an address and a length.
  const isNamed = (/** @type {number} */ at) => !isAddress(words[at - 1]) && words.subarray(Math.max(at - 8, 0), at + 8).some(isAddress);
  const listed = [...words].flatMap((word, at) => vtables.get(word) ?? (isNamed(at) ? (slots.get(word) ?? []) : []));
  functions.forEach((func) => (func.holds = numbers[func.index].flatMap((number) => vtables.get(number) ?? slots.get(number) ?? [])));
  return listed;
}
