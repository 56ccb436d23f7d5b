// Damage for a word: what is added at each position, or ERASED.

import { CREATE, Problem, send } from "./api.js";
import { ERASED, positionsOf, randomBelow, randomSubset } from "./symbols.js";

/** @import { Code } from "./api.js" */

/** How many rows of a generator matrix are searched for a light one. */
const ROWS_SEARCHED = 16;

/**
 * New errors in place of the old ones. Erasures stay.
 * @param {Code} code
 * @param {number[]} old
 * @param {number} count
 */
export function scattered(code, old, count) {
  const kept = positionsOf(old, (error) => error !== ERASED);
  if (count > kept.length) {
    throw new Problem(`only ${kept.length} symbols can be wrong; ask for fewer errors`, "/noise");
  }
  const damage = old.map((error) => Math.min(error, 0));
  for (const position of randomSubset(kept, count)) damage[position] = randomError(code);
  return damage;
}

/** @param {Code} code */
export function randomError({ alphabet }) {
  return 1 + randomBelow(alphabet - 1);
}

/**
 * About half of a light codeword. Random errors almost never bring a second codeword within reach.
 * The rows of a systematic generator matrix are light, as each has k − 1 zeros or more.
 * @param {Code} code
 * @param {AbortSignal} signal
 */
export async function leaning(code, signal) {
  let { name } = code;
  if (!code.information_set) {
    const body = { ...code.spec, encoding: "systematic" };
    name = (await send({ path: CREATE, body }, signal)).reply.id;
  }
  const rows = randomSubset([...Array(code.k).keys()], Math.min(code.k, ROWS_SEARCHED));
  const messages = rows.map((row) => Array(code.k).fill(0).with(row, randomError(code)));
  /** @type {{reply: {codewords: number[][]}}} */
  const { reply } = await send({ path: `codes/${name}/encode/batch`, body: { messages } }, signal);
  const [{ codeword, support }] = reply.codewords
    .map((codeword) => ({ codeword, support: positionsOf(codeword, (symbol) => symbol > 0) }))
    .sort((a, b) => a.support.length - b.support.length);
  const damage = Array(code.n).fill(0);
  for (const at of randomSubset(support, support.length >> 1)) damage[at] = codeword[at];
  return damage;
}
