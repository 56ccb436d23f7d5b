// Symbols as people write them: in decimal, in hexadecimal, or as packed bits.

import { Problem } from "./api.js";
import { counted } from "./format.js";
import { ERASED, bitsPerSymbol, hasBits, regroup } from "./symbols.js";

/** @import { Code } from "./api.js" */

const [HEX, PACKED] = ["hexadecimal", "packed bits, in hexadecimal"];
/** So many digits alone are one number, and not a run of hexadecimal symbols. */
const LONGEST_SLIP = 4;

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
  const isDecimalList =
    (items.length > 1 || run.length <= LONGEST_SLIP) &&
    !/[a-f]/i.test(run) &&
    run.length !== width * length;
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

/** @param {number[]} word */
export function speltWord(word) {
  return word.map((symbol) => (symbol === ERASED ? "?" : symbol)).join(" ");
}
