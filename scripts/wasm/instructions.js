// Walks through a function's instructions, for its calls and its constants.

import { Reader } from "./binary.js";

const [END, BRANCH_TABLE, CALL, TYPED_SELECT, CONSTANT, BULK, VECTOR] = [
  0x0b, 0x0e, 0x10, 0x1c, 0x41, 0xfc, 0xfd,
];
const SMALL = 0xffff;
/** @type {(opcode: number) => boolean} Arithmetic, a comparison or a copy, but not a widening. */
const isReckoning = (opcode) =>
  (opcode >= 0x45 && opcode <= 0xc4 && opcode !== 0xad) || opcode === BULK;

/** @typedef {[first: number, last: number, numbers: number, bytes?: number][]} Shapes What follows each opcode. */

/** @type {Shapes} */
const PLAIN = [
  [0x00, 0x01, 0],
  [0x02, 0x04, 1],
  [0x05, 0x05, 0],
  [0x0b, 0x0b, 0],
  [0x0c, 0x0d, 1],
  [0x0f, 0x0f, 0],
  [0x10, 0x10, 1],
  [0x11, 0x11, 2],
  [0x1a, 0x1b, 0],
  [0x20, 0x26, 1],
  [0x28, 0x3e, 2],
  [0x3f, 0x42, 1],
  [0x43, 0x43, 0, 4],
  [0x44, 0x44, 0, 8],
  [0x45, 0xc4, 0],
  [0xd0, 0xd0, 1],
  [0xd1, 0xd1, 0],
];
/** @type {Record<number, Shapes>} */
const PREFIXED = {
  [BULK]: [
    [0, 7, 0],
    [10, 10, 2],
    [11, 11, 1],
    [14, 14, 2],
    [15, 17, 1],
  ],
  [VECTOR]: [
    [0, 11, 2],
    [12, 13, 0, 16],
    [14, 20, 0],
    [21, 34, 0, 1],
    [35, 83, 0],
    [84, 91, 2, 1],
    [92, 93, 2],
    [94, 255, 0],
  ],
};

/** @type {(after: Reader) => boolean} */
const isNegative = ({ bytes, at }) => (bytes[at - 1] & 0x40) !== 0;

/**
 * Throws at an instruction that it does not know.
 * @param {Uint8Array} body
 * @returns {{ calls: number[], numbers: number[] }} The numbers may be pointers.
 */
export function scan(body) {
  const [reader, calls, numbers] = [new Reader(body), new Set(), new Set()];
  reader.list((it) => [it.number(), it.byte()]);
  let opcode;
  while (reader.at < body.length) {
    opcode = reader.byte();
    if (opcode === BRANCH_TABLE || opcode === TYPED_SELECT) {
      reader.list((it) => it.number());
      if (opcode === BRANCH_TABLE) reader.number();
      continue;
    }
    const [shapes, code] =
      opcode in PREFIXED ? [PREFIXED[opcode], reader.number()] : [PLAIN, opcode];
    const shape = shapes.find(([, last]) => code <= last);
    if (!shape || code < shape[0])
      throw new Error(`the instruction ${opcode} ${code} is not known`);
    let number = 0;
    for (let count = shape[2]; count > 0; count--) number = reader.number();
    reader.at += shape[3] ?? 0;
    if (opcode === CALL) calls.add(number);
    // Small numbers are mostly sizes and offsets. A function's pointer is small too, but is never reckoned with.
    else if (
      opcode === CONSTANT
        ? !isNegative(reader) && (number > SMALL || !isReckoning(body[reader.at]))
        : shape[2] === 2 && number > SMALL
    ) {
      numbers.add(number);
    }
  }
  if (opcode !== END || reader.at !== body.length)
    throw new Error("a function does not end where it should");
  return { calls: [...calls], numbers: [...numbers] };
}
