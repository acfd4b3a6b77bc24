// Shares a program's functions out among its core and its parts.

/** @typedef {import("./program.js").Func} Func */

export const CORE = -1;

/**
 * @param {Func[]} roots
 * @param {(func: Func) => boolean} isOwn
 * @returns {Set<Func>} The functions that calls and pointers reach without going through one that is another module's.
 */
function reach(roots, isOwn) {
  const found = new Set(roots.filter(isOwn));
  for (const func of found)
    [...func.calls, ...func.holds].filter(isOwn).forEach((next) => found.add(next));
  return found;
}

/**
 * A function goes to the first part whose pattern its name matches. Any other goes to the core if that needs it, and
 * otherwise to each part that does.
 * @param {import("./program.js").Program} program
 * @param {RegExp[]} patterns
 * @returns {{ core: Set<Func>, parts: Set<Func>[], home: (func: Func) => number }} `home` is where others find a function.
 */
export function share({ functions, roots, pointed }, patterns) {
  const named = functions.map(({ name, body }) =>
    body ? patterns.findIndex((pattern) => pattern.test(name)) : CORE,
  );
  const from = (/** @type {Func[]} */ roots) => {
    const core = reach(roots, ({ index }) => named[index] === CORE);
    const parts = patterns.map((_, part) => {
      const isOwn = (/** @type {Func} */ func) =>
        named[func.index] === part || (named[func.index] === CORE && !core.has(func));
      return reach(
        functions.filter(({ index }) => named[index] === part),
        isOwn,
      );
    });
    return { core, parts };
  };
  // A pointer leads to one place, so its function is the core's unless exactly one part needs it.
  const { parts: first } = from(roots);
  const { core, parts } = from([
    ...roots,
    ...pointed.filter((func) => first.filter((part) => part.has(func)).length !== 1),
  ]);
  return {
    core,
    parts,
    home: (func) => (core.has(func) ? CORE : parts.findIndex((part) => part.has(func))),
  };
}
