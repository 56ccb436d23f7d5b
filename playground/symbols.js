// Symbols: adding them, drawing them at random, and packing text into them.

import { Problem } from "./api.js";
import { counted } from "./format.js";

/** @import { Code } from "./api.js" */

/** Stands for an erased symbol in a received word. */
export const ERASED = -1;

/**
 * a + sign·b. Symbols add digit by digit in the base of the characteristic.
 * @param {Code} code
 * @param {number} a
 * @param {number} b
 */
export function add({ field: { characteristic: p } }, a, b, sign = 1) {
  let sum = 0;
  for (let unit = 1; a > 0 || b > 0; unit *= p) {
    sum += (((a % p) + sign * (b % p) + p) % p) * unit;
    [a, b] = [Math.floor(a / p), Math.floor(b / p)];
  }
  return sum;
}

/** @param {number} bound */
export function randomBelow(bound) {
  return Math.floor(Math.random() * bound);
}

/**
 * @param {number[]} positions
 * @param {number} count
 */
export function randomSubset([...positions], count) {
  for (let i = 0; i < count; i++) {
    const j = i + randomBelow(positions.length - i);
    [positions[i], positions[j]] = [positions[j], positions[i]];
  }
  return positions.slice(0, count);
}

/**
 * The positions whose symbols pass a test.
 * @param {number[]} word
 * @param {(symbol: number, position: number) => boolean} test
 */
export function positionsOf(word, test) {
  return [...word.keys()].filter((position) => test(word[position], position));
}

/** @param {Pick<Code, "alphabet">} code */
export function bitsPerSymbol({ alphabet }) {
  return 31 - Math.clz32(alphabet);
}

/**
 * Whether the alphabet is all the strings of so many bits.
 * @param {Code} code
 */
export function hasBits(code) {
  return code.alphabet === 2 ** bitsPerSymbol(code);
}

/**
 * How many bytes of text a message holds.
 * @param {Code} code
 */
export function textCapacity(code) {
  return Math.floor((code.k * bitsPerSymbol(code)) / 8);
}

/**
 * Cuts numbers of one width in bits into `count` of another, highest bits first, padded with zeros.
 * @param {ArrayLike<number>} numbers
 * @param {number} from
 * @param {number} to
 * @param {number} count
 */
export function regroup(numbers, from, to, count) {
  return Array.from({ length: count }, (_, index) => {
    let value = 0;
    for (let bit = index * to; bit < (index + 1) * to; bit++) {
      value =
        2 * value + (((numbers[Math.floor(bit / from)] ?? 0) >> (from - 1 - (bit % from))) & 1);
    }
    return value;
  });
}

/**
 * @param {Code} code
 * @param {string} text
 */
export function packText(code, text) {
  const [bytes, capacity] = [new TextEncoder().encode(text), textCapacity(code)];
  if (bytes.length > capacity) {
    const size = counted(bytes.length, "byte");
    const detail = `this text has ${size}, and a message holds ${capacity}; shorten it, or take a larger code`;
    throw new Problem(detail, "/message");
  }
  return regroup(bytes, 8, bitsPerSymbol(code), code.k);
}

/**
 * The printable text that packs to `message`, if there is one.
 * @param {Code} code
 * @param {number[]} message
 */
export function unpackText(code, message) {
  const bytes = Uint8Array.from(regroup(message, bitsPerSymbol(code), 8, textCapacity(code)));
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const text = new TextDecoder().decode(bytes.subarray(0, end));
  if (/[\p{Cc}\ufffd]/u.test(text)) return undefined;
  return areEqual(packText(code, text), message) ? text : undefined;
}

/**
 * @param {number[]} a
 * @param {number[]} b
 */
export function areEqual(a, b) {
  return a.length === b.length && a.every((symbol, position) => symbol === b[position]);
}
