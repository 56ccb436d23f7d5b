// Curves as a CSV file, one row for each point.

import { download } from "./dom.js";

/** @import { Curve, Result } from "./curves.js" */

/** @type {Record<string, (result: Result, curve: Curve) => string | number | undefined>} */
const COLUMNS = {
  code: (_, { code }) => code.name,
  n: (_, { code }) => code.n,
  k: (_, { code }) => code.k,
  algorithm: (_, { decoder }) => decoder.algorithm,
  radius: (_, { decoder }) => decoder.radius,
  multiplicity: (_, { decoder }) => decoder.multiplicity,
  list_size: (_, { decoder }) => decoder.list_size,
  test_positions: (_, { decoder }) => decoder.test_positions,
  seed: (_, { seed }) => seed,
  erasures: (_, { erasures }) => erasures,
  errors: (result) => result.errors,
  error_probability: (result) => result.error_probability,
  bit_error_probability: (result) => result.bit_error_probability,
  ebn0_db: (result) => result.ebn0_db,
  trials: (result) => result.trials,
  successes: (result) => result.successes,
  miscorrections: (result) => result.miscorrections,
  failures: (result) => result.failures,
  word_errors: (result) => result.word_errors,
  word_error_rate: (result) => result.word_error_rate.value,
  word_error_rate_low: (result) => result.word_error_rate.low,
  word_error_rate_high: (result) => result.word_error_rate.high,
  miss_rate: (result) => result.miss_rate.value,
  miss_rate_low: (result) => result.miss_rate.low,
  miss_rate_high: (result) => result.miss_rate.high,
  predicted_miss_rate: (result) => result.predicted_miss_rate,
  bit_error_rate: (result) => result.bit_error_rate?.value,
  bit_error_rate_low: (result) => result.bit_error_rate?.low,
  bit_error_rate_high: (result) => result.bit_error_rate?.high,
  seconds_per_word: (result) => result.seconds_per_word,
  spec: (_, { code }) => JSON.stringify(code.spec),
};

/** @param {Curve[]} curves */
export function saveCsv(curves) {
  const rows = curves.flatMap((curve) =>
    curve.results.map((result) => Object.values(COLUMNS).map((cell) => cell(result, curve))),
  );
  const lines = [Object.keys(COLUMNS), ...rows].map(
    (cells) => `${cells.map(quoted).join(",")}\r\n`,
  );
  download(new Blob(lines, { type: "text/csv" }), "error-rates.csv");
}

/**
 * Curves may come from another person's link, so no text may start a spreadsheet's formula.
 * @param {string | number | undefined} cell
 */
function quoted(cell = "") {
  if (typeof cell === "number") return cell;
  const text = `${cell}`.replace(/^[\s=+@-]+/, "");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
