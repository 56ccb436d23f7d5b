// Word error rates on a logarithmic axis, with their intervals.

import { svg } from "./dom.js";
import { counted } from "./format.js";

/** @import { Curve, Result } from "./rates-panel.js" */

const [LEFT, RIGHT, TOP, BOTTOM] = [58, 16, 12, 42];
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** @param {Result} result */
const abscissa = (result) => result.errors ?? result.error_probability ?? 0;

/**
 * Multiples of 1, 2 or 5 times a power of ten, about `count` of them.
 * @param {number} low
 * @param {number} high
 * @param {number} count
 * @param {number} leastStep
 */
function ticks(low, high, count, leastStep) {
  const rough = Math.max((high - low) / count, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/**
 * @param {SVGSVGElement} plot
 * @param {Curve[]} curves
 * @param {boolean} countsErrors Otherwise the horizontal axis is a probability.
 */
export function drawPlot(plot, curves, countsErrors) {
  const { width, height } = plot.getBoundingClientRect();
  const [right, bottom] = [width - RIGHT, height - BOTTOM];
  const results = curves.flatMap((curve) => curve.results);
  const least = results.reduce((low, result) => Math.min(low, abscissa(result)), Infinity);
  const most = results.reduce((high, result) => Math.max(high, abscissa(result)), 0);
  const pad = (most - least) / 30 || (countsErrors ? 1 : 0.01);
  const [low, high] = results.length > 0 ? [least - pad, most + pad] : [0, 1];
  const floor = results.reduce(
    (rate, { word_error_rate }) => Math.min(rate, word_error_rate.low || word_error_rate.high),
    0.01,
  );
  const decades = Math.ceil(-Math.log10(floor));
  const x = (/** @type {number} */ value) => LEFT + ((value - low) / (high - low)) * (right - LEFT);
  const y = (/** @type {number} */ rate) => TOP - (Math.log10(rate) / decades) * (bottom - TOP);

  const parts = [];
  for (let power = 0; power <= decades; power++) {
    const level = y(10 ** -power);
    const exponent = [...`${power}`].map((digit) => SUPERSCRIPTS[Number(digit)]).join("");
    parts.push(
      svg("path", { class: "grid", d: `M${LEFT} ${level}H${right}` }),
      svg(
        "text",
        { x: LEFT - 8, y: level + 4, "text-anchor": "end" },
        power ? `10⁻${exponent}` : "1",
      ),
    );
  }
  const middle = { "text-anchor": "middle" };
  const marks = results.length > 0 ? ticks(low, high, width / 60, countsErrors ? 1 : 1e-15) : [];
  for (const value of marks.filter((value) => value >= 0)) {
    parts.push(
      svg("path", { class: "grid", d: `M${x(value)} ${TOP}V${bottom}` }),
      svg("text", { x: x(value), y: bottom + 16, ...middle }, `${value}`),
    );
  }
  const across = countsErrors ? "errors in a word" : "probability of a symbol error";
  const turned = `translate(12 ${(TOP + bottom) / 2}) rotate(-90)`;
  parts.push(
    svg("text", { x: (LEFT + right) / 2, y: height - 6, ...middle }, across),
    svg("text", { transform: turned, ...middle }, "word error rate"),
  );
  plot.replaceChildren(...parts, ...curves.map((curve) => drawCurve(curve, x, y)));
}

/**
 * A rate of 0 has no place on the axis, so a triangle marks the top of its interval.
 * @param {Curve} curve
 * @param {(value: number) => number} x
 * @param {(rate: number) => number} y
 */
function drawCurve({ results, tint }, x, y) {
  const run = results.filter(({ trials }) => trials > 0).sort((a, b) => abscissa(a) - abscissa(b));
  const points = run
    .filter(({ word_errors }) => word_errors > 0)
    .map((result) => `${x(abscissa(result))},${y(result.word_error_rate.value)}`);
  const marks = run.map((result) => {
    const [at, { value, low, high }] = [x(abscissa(result)), result.word_error_rate];
    const counts = `${counted(result.word_errors, "word error")} in ${counted(result.trials, "trial")}`;
    const interval = `${low.toPrecision(2)} to ${high.toPrecision(2)}`;
    const title = svg("title", {}, `${abscissa(result)}: ${counts}; 95% interval ${interval}`);
    if (value === 0)
      return svg("path", { class: "bound", d: `M${at - 4} ${y(high)}h8l-4 7z` }, title);
    const whisker = svg("path", { d: `M${at - 3} ${y(low)}h6m-3 0V${y(high)}m-3 0h6` });
    return svg("g", {}, title, whisker, svg("circle", { cx: at, cy: y(value), r: 2.5 }));
  });
  const line = svg("polyline", { points: points.join(" ") });
  return svg("g", { class: `curve tint-${tint}` }, line, ...marks);
}
