// Guesses which functions a function may call through pointers, from the numbers in its code and the vtables that they lead to.

/** @typedef {import("./program.js").Func} Func */

/**
 * A vtable is a destructor or 0, a size, an alignment and methods.
 * @param {Uint32Array} words
 * @param {number} at
 * @param {Map<number, Func>} slots
 * @returns {boolean}
 */
function beginsVtable(words, at, slots) {
  return (
    (words[at] === 0 || slots.has(words[at])) &&
    [1, 2, 4, 8, 16].includes(words[at + 2]) &&
    slots.has(words[at + 3])
  );
}

/**
 * Fills in each function's `holds`. An object in the data may begin at any address that something names.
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
  const starts = [...new Set([...numbers.flat(), ...words].filter(isAddress))].sort(
    (a, b) => a - b,
  );

  /** @type {Map<number, Func[]>} */
  const vtables = new Map();
  const places = starts.filter((address) => address % 4 === 0).map((address) => address / 4);
  // Any number may happen to be an address inside a vtable, so only another vtable or a word that is no function ends one.
  const heads = new Set(places.filter((at) => beginsVtable(words, at, slots)));
  /** @type {[number, number][]} */
  const understood = [];
  for (const at of places) {
    const [first, length] = words.subarray(at, at + 2);
    if (heads.has(at)) {
      let end = at + 4;
      while (slots.has(words[end]) && !heads.has(end)) end++;
      vtables.set(
        at * 4,
        [first, ...words.subarray(at + 3, end)].flatMap((word) => slots.get(word) ?? []),
      );
      understood.push([at, end]);
    } else if (
      isAddress(first) &&
      memory.toString("latin1", first + length - 3, first + length) === ".rs"
    ) {
      // A panic's place is a file's name, a line and a column.
      understood.push([at, at + 4]);
    }
  }
  understood.forEach(([at, end]) => words.fill(0, at, end));
  // In what is left, a table of functions has their names beside them, each an address and a length.
  const isNamed = (/** @type {number} */ at) =>
    !isAddress(words[at - 1]) && words.subarray(Math.max(at - 8, 0), at + 8).some(isAddress);
  const listed = [...words].flatMap(
    (word, at) => vtables.get(word) ?? (isNamed(at) ? (slots.get(word) ?? []) : []),
  );
  functions.forEach(
    (func) =>
      (func.holds = numbers[func.index].flatMap(
        (number) => vtables.get(number) ?? slots.get(number) ?? [],
      )),
  );
  return listed;
}
