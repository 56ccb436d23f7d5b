// The channels of `simulate`: their axes, the values worth trying, and what they do to uncoded data.

import { bitsPerSymbol } from "./symbols.js";

/**
 * @import { Code } from "./api.js"
 * @typedef {object} Channel
 * @property {"errors" | "error_probability" | "bit_error_probability" | "ebn0_db"} entry Its field in a result.
 * @property {string} axis
 * @property {boolean} isOfBits
 * @property {(code: Code) => string} suggest About a dozen values, over which the rate climbs.
 * @property {(value: number) => number} [uncoded] The chance that a bit, or else a symbol, is wrong.
 */

/**
 * By their field in a request.
 * @type {Record<string, Channel>}
 */
export const CHANNELS = {
  ebn0_db: {
    entry: "ebn0_db",
    axis: "Eb/N0 in dB",
    isOfBits: true,
    suggest(code) {
      const [high, low] = bitChances(code).map((p) => decibelsFor(p, code.k / code.n));
      return range(low, high, high - low > 2.5 ? 0.5 : 0.25);
    },
    uncoded: (decibels) => flipChance(decibels, 1),
  },
  bit_error_probabilities: {
    entry: "bit_error_probability",
    axis: "probability of a bit error",
    isOfBits: true,
    suggest: (code) => probabilities(bitChances(code)),
    uncoded: (p) => p,
  },
  error_probabilities: {
    entry: "error_probability",
    axis: "probability of a symbol error",
    isOfBits: false,
    suggest: (code) => probabilities(symbolChances(code)),
    uncoded: (p) => p,
  },
  errors: {
    entry: "errors",
    axis: "errors in a word",
    isOfBits: false,
    suggest({ n, unique_radius: half, list_radius: most }) {
      const step = Math.ceil((most - half + 4) / 15);
      return range(Math.max(0, half - 2 * step), Math.min(n, most + 2), step, false);
    },
  },
};

/**
 * The chances of a symbol error at which unique decoding loses about 1 word in 10,000, and most.
 * @param {Code} code
 */
function symbolChances({ n, unique_radius }) {
  // The arcsine of the root of a binomial share has a deviation of 1/(2√n), whatever its mean.
  const angle = Math.asin(Math.sqrt((unique_radius + 0.5) / n));
  const at = (/** @type {number} */ deviations) => angle + deviations / (2 * Math.sqrt(n));
  return [Math.max(at(-3.7), angle / 12), Math.min(at(1.3), 1.3)].map((it) => Math.sin(it) ** 2);
}

/** @param {Code} code */
function bitChances(code) {
  return symbolChances(code).map((p) => Math.min(1 - (1 - p) ** (1 / bitsPerSymbol(code)), 0.4));
}

/** @param {number[]} ends */
function probabilities([low, high]) {
  const step = Number(((high - low) / 10).toPrecision(1));
  return range(Math.max(low, step), Math.min(high, 1 - step), step);
}

/**
 * @param {number} low
 * @param {number} high
 * @param {number} step
 */
function range(low, high, step, isRounded = true) {
  const ends = [low, high].map((end) =>
    isRounded ? Number((step * Math.round(end / step)).toPrecision(6)) : end,
  );
  return step === 1 ? ends.join("..") : `${ends.join("..")} step ${step}`;
}

/**
 * The chance that BPSK gets a bit wrong: ½·erfc(√(rate·Eb/N0)).
 * @param {number} decibels
 * @param {number} rate
 */
function flipChance(decibels, rate) {
  const x = Math.sqrt(rate * 10 ** (decibels / 10));
  const density = Math.exp(-x * x) / Math.sqrt(Math.PI);
  if (x < 2) {
    let sum = 0;
    for (let [i, term] = [1, x]; term > 1e-17; i += 2, term *= (2 * x * x) / i) sum += term;
    return 0.5 - density * sum;
  }
  // Laplace's continued fraction, which keeps its precision far out in the tail.
  let fraction = x;
  for (let i = 60; i > 0; i--) fraction = x + i / 2 / fraction;
  return density / fraction / 2;
}

/**
 * @param {number} chance
 * @param {number} rate
 */
function decibelsFor(chance, rate) {
  let [low, high] = [-20, 60];
  while (high - low > 0.01) {
    const middle = (low + high) / 2;
    if (flipChance(middle, rate) > chance) low = middle;
    else high = middle;
  }
  return low;
}
