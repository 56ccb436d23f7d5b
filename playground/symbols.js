// Symbols: reading them, adding them, and packing text into them.

import { Problem } from "./api.js";
import { counted } from "./format.js";

/** @import { Code } from "./api.js" */

/** Stands for an erased symbol in a received word. */
export const ERASED = -1;
const [HEX, PACKED] = ["hexadecimal", "packed bits, in hexadecimal"];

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

/**
 * Reads symbols in decimal or hexadecimal, with "?" for an erasure. The first reading that fits
 * the alphabet and the length is taken.
 * @param {Code} code
 * @param {string} text
 * @param {"/message" | "/received"} pointer A message may be short, and has no erasures.
 * @returns {{symbols: number[], notation: string}} The notation is empty for decimal.
 */
export function parseSymbols(code, text, pointer) {
  const [isWord, { alphabet }] = [pointer === "/received", code];
  const length = isWord ? code.n : code.k;
  const items = text.split(/[\s,;:[\]]+/).filter(Boolean);
  const isSymbol = (/** @type {number} */ symbol) =>
    symbol < alphabet && (symbol !== ERASED || isWord);
  const all = readings(code, items, length);
  const valid = all.filter(({ symbols }) => symbols.every(isSymbol));
  const fitting = valid.find(({ symbols }) =>
    isWord ? symbols.length === length : symbols.length <= length,
  );
  if (fitting) return fitting;
  const stray = all[0].symbols.findIndex((symbol) => !isSymbol(symbol));
  const count = (valid.find(({ notation }) => notation !== PACKED) ?? all[0]).symbols.length;
  const detail =
    stray >= 0 && (valid.length === 0 || items.length === length)
      ? `“${items[stray]}” at position ${stray} is no symbol; use 0 to ${alphabet - 1}, in decimal or hexadecimal`
      : `a ${isWord ? "word" : "message"} has ${counted(length, "symbol")}, not ${count}`;
  throw new Problem(detail, pointer);
}

/**
 * What the items may mean, likeliest first. NaN stands for what is no number.
 * @param {Code} code
 * @param {string[]} items
 * @param {number} length
 */
function readings(code, items, length) {
  const bare = items.map((item) => item.replace(/^0x/i, ""));
  const [run, width] = [bare.join(""), (code.alphabet - 1).toString(16).length];
  const areMultiplesOf = (/** @type {number} */ digits) =>
    bare.every((item) => item.length % digits === 0);
  const cut = (/** @type {number} */ digits) =>
    (run.match(RegExp(`.{${digits}}`, "g")) ?? []).map(fromHex);

  const found = [
    { symbols: items.map(fromDecimal), notation: "" },
    { symbols: bare.map(fromHex), notation: HEX },
  ];
  // Zeros pad a dump of bytes, and hardly ever a decimal list.
  const isPadded =
    items.every(({ length }) => length === width) && items.some((it) => /^0./.test(it));
  if (hasBits(code) && isPadded) found.reverse();
  // A number out of range in a decimal list is a slip, and must not be cut into digits.
  const isDecimalList = items.length > 1 && !/[a-f]/i.test(run) && run.length !== width * length;
  if (areMultiplesOf(width) && !isDecimalList) found.push({ symbols: cut(width), notation: HEX });
  if (width % 2 === 1 && areMultiplesOf(width + 1) && run.length === (width + 1) * length) {
    found.push({ symbols: cut(width + 1), notation: HEX });
  }
  const bits = bitsPerSymbol(code);
  const isPacked = areMultiplesOf(2) && run.length === 2 * Math.ceil((length * bits) / 8);
  if (hasBits(code) && isPacked && /^[\da-f]+$/i.test(run)) {
    found.push({ symbols: regroup(cut(2), 8, bits, length), notation: PACKED });
  }
  return found;
}

/** @param {string} item */
function fromHex(item) {
  if (/^\?+$/.test(item)) return ERASED;
  return /^[\da-f]+$/i.test(item) ? parseInt(item, 16) : NaN;
}

/**
 * With 0x it is hexadecimal all the same.
 * @param {string} item
 */
function fromDecimal(item) {
  if (/^\?+$/.test(item)) return ERASED;
  return /^(\d+|0x[\da-f]+)$/i.test(item) ? Number(item) : NaN;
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
function regroup(numbers, from, to, count) {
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

/** @param {number[]} word */
export function speltWord(word) {
  return word.map((symbol) => (symbol === ERASED ? "?" : symbol)).join(" ");
}
