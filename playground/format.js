// Numbers and names, as people read and type them.

import { Problem } from "./api.js";

/** @type {Record<string, string>} */
export const ALGORITHMS = {
  auto: "Automatic",
  unique: "Unique decoding",
  guruswami_sudan: "Guruswami–Sudan",
  multi_trial: "Multi-trial",
  wu: "Wu",
  power: "Power decoding",
  patterson: "Patterson",
};

/** @type {Record<string, string>} */
export const SOFT_ALGORITHMS = {
  auto: "Automatic, soft",
  koetter_vardy: "Kötter–Vardy",
  chase: "Chase",
  gmd: "GMD",
};

/** @type {Record<string, string>} */
const FAMILIES = {
  hermitian: "Hermitian",
  norm_trace: "Norm-trace",
  cab: "C_ab",
  grs: "GRS",
  reed_solomon: "Reed–Solomon",
  goppa: "Goppa",
  alternant: "Alternant",
  bch: "BCH",
  ag: "AG",
};

/** As many as the server takes. */
const MOST_ENTRIES = 1024;

/**
 * @param {HTMLElement} parent A list to choose from, or a group in one.
 * @param {Record<string, string>} algorithms
 */
export function offerAlgorithms(parent, algorithms, prefix = "") {
  const option = (/** @type {string[]} */ [value, name]) => new Option(name, prefix + value);
  parent.append(...Object.entries(algorithms).map(option));
}

/** @param {Pick<import("./api.js").Code, "spec" | "n" | "k">} code */
export function codeTitle({ spec, n, k }) {
  const words = [
    spec.dual && "Dual",
    spec.distance && "Improved",
    spec.y_degree && "Local",
    FAMILIES[`${spec.family}`] ?? spec.family,
    `[${n}, ${k}]`,
    spec.subfield && `over GF(${spec.subfield})`,
  ];
  return words.filter(Boolean).join(" ");
}

/** @param {import("./api.js").UsedOptions} options */
export function decoderTitle({ algorithm, multiplicity, list_size, test_positions }) {
  const parts = [
    ALGORITHMS[algorithm] ?? SOFT_ALGORITHMS[algorithm] ?? algorithm,
    multiplicity && `s = ${multiplicity}`,
    list_size && `ℓ = ${list_size}`,
    test_positions && `η = ${test_positions}`,
  ];
  return parts.filter(Boolean).join(", ");
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * @param {number} value
 * @param {[number, string][]} units Rising.
 */
function inUnits(value, units) {
  const [size, name] = units.findLast(([size]) => size <= value) ?? units[0];
  const amount = value / size;
  return `${amount < 1e6 ? Number(amount.toPrecision(2)) : amount.toExponential(0)} ${name}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  return inUnits(seconds, [
    [1e-6, "µs"],
    [1e-3, "ms"],
    [1, "s"],
    [60, "min"],
    [3600, "h"],
  ]);
}

/** @param {number} bytes */
export function memory(bytes) {
  return inUnits(bytes, [
    [1, "B"],
    [2 ** 10, "KiB"],
    [2 ** 20, "MiB"],
    [2 ** 30, "GiB"],
  ]);
}

/**
 * Undefined if the text is empty.
 * @param {string} text
 * @param {string} pointer
 */
export function parseCount(text, pointer) {
  if (!text.trim()) return undefined;
  const count = Number(text);
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new Problem(`“${text}” is not a whole number from 0 to 2^53 − 1`, pointer);
}

/**
 * Reads numbers and ranges, such as "1, 2, 10..30 step 5".
 * @param {string} text
 * @param {string} pointer
 */
export function parseEntries(text, pointer) {
  const items = text
    .replace(/\s*(\.\.|step)\s*/g, "$1")
    .split(/[\s,]+/)
    .filter(Boolean);
  /** @type {number[]} */
  const entries = [];
  for (const item of items) {
    const [, ...parts] = /^(.+?)(?:\.\.(.+?)(?:step(.+))?)?$/.exec(item) ?? [];
    const [first, last] = [Number(parts[0]), Number(parts[1] ?? parts[0])];
    const isWhole = Number.isInteger(first) && Number.isInteger(last);
    const step = parts[2] ? Number(parts[2]) : isWhole ? 1 : (last - first) / 10 || 1;
    if (!(first <= last && step > 0 && Number.isFinite(last - first + step))) {
      const detail = `“${item}” is neither a number nor a rising range, such as 10..30 step 2`;
      throw new Problem(detail, pointer);
    }
    const count = Math.floor((last - first) / step + 1e-9) + 1;
    if (entries.length + count > MOST_ENTRIES) {
      throw new Problem(`these are over ${MOST_ENTRIES} values; take a larger step`, pointer);
    }
    // Rounded, or 0.1 + 0.2 would be another channel than 0.3.
    for (let i = 0; i < count; i++) entries.push(Number((first + i * step).toPrecision(12)));
  }
  return entries;
}
