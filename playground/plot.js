// Error rates on a logarithmic axis, with their intervals.

import { svg } from "./dom.js";

/**
 * @typedef {{at: number, value: number, low: number, high: number, note: string}} Point
 * @typedef {{tint: number, points: Point[], predicted: number[][]}} Series
 * @typedef {(at: number) => number} Guide A rate that is known everywhere.
 * @typedef {{across: string, up: string, scale: "count" | "decibels" | "probability"}} Axes
 */

const [LEFT, RIGHT, TOP, BOTTOM] = [58, 16, 12, 42];
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/** A prediction is followed this far below the lowest measurement. */
const PREDICTED_DECADES = 4;
/** Probabilities that span a greater ratio get a logarithmic axis too. */
const WIDEST_LINEAR = 30;
const GUIDE_POINTS = 64;
const LEAST_RATE = 1e-300;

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

/** @param {number} power At most 0. */
function powerOfTen(power) {
  const digits = [...`${-power}`].map((digit) => SUPERSCRIPTS[Number(digit)]);
  return power ? `10⁻${digits.join("")}` : "1";
}

/**
 * `count` values from the least of these to the greatest, evenly spaced on the axis that they get.
 * @param {number[]} values
 * @param {boolean} areProbabilities
 * @param {number} count
 */
export function spread(values, areProbabilities, count) {
  const { least, most, isLogarithmic } = extent(values, areProbabilities);
  const at = (/** @type {number} */ share) =>
    isLogarithmic ? least * (most / least) ** share : least + (most - least) * share;
  return Array.from({ length: count }, (_, i) => Number(at(i / (count - 1)).toPrecision(5)));
}

/**
 * @param {number[]} values
 * @param {boolean} areProbabilities
 */
function extent(values, areProbabilities) {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return {
    least,
    most,
    isLogarithmic: areProbabilities && least > 0 && most > WIDEST_LINEAR * least,
  };
}

/**
 * How many powers of ten the rates span.
 * @param {Series[]} series
 */
function depth(series) {
  const least = (/** @type {number[]} */ rates) =>
    rates.reduce((a, b) => (b > 0 ? Math.min(a, b) : a), 0.01);
  const floors = series.map(({ points, predicted }) => {
    const measured = least(points.map(({ low, high }) => low || high));
    const limit = points.length > 0 ? measured / 10 ** PREDICTED_DECADES : LEAST_RATE;
    return Math.min(measured, Math.max(least(predicted.map(([, rate]) => rate)), limit));
  });
  return Math.ceil(-Math.log10(least(floors)));
}

/**
 * @param {SVGSVGElement} plot
 * @param {Axes} axes
 * @param {Series[]} series
 * @param {Guide[]} guides
 */
export function drawPlot(plot, { across, up, scale }, series, guides) {
  const { width, height } = plot.getBoundingClientRect();
  const [right, bottom] = [width - RIGHT, height - BOTTOM];
  if (right <= LEFT) return;
  const values = series.flatMap(({ points, predicted }) => [
    ...points.map(({ at }) => at),
    ...predicted.map(([at]) => at),
  ]);
  const { least, most, isLogarithmic } = extent(values, scale === "probability");
  const warp = isLogarithmic ? Math.log10 : Number;
  const pad = (warp(most) - warp(least)) / 30 || (scale === "probability" ? 0.01 : 1);
  const [low, high] = [warp(least) - pad, warp(most) + pad];
  const decades = depth(series);
  const place = (/** @type {number} */ warped) => ((warped - low) / (high - low)) * (right - LEFT);
  const x = (/** @type {number} */ value) => LEFT + place(warp(value));
  const y = (/** @type {number} */ rate) => TOP - (Math.log10(rate) / decades) * (bottom - TOP);

  const parts = [];
  for (const power of ticks(-decades, 0, height / 24, 1)) {
    const level = y(10 ** power);
    parts.push(
      svg("path", { class: "grid", d: `M${LEFT} ${level}H${right}` }),
      svg("text", { x: LEFT - 8, y: level + 4, "text-anchor": "end" }, powerOfTen(power)),
    );
  }
  const middle = { "text-anchor": "middle" };
  const leastStep = isLogarithmic || scale === "count" ? 1 : 1e-15;
  for (const mark of values.length > 0 ? ticks(low, high, width / 70, leastStep) : []) {
    if (mark < 0 && !isLogarithmic && scale !== "decibels") continue;
    const at = LEFT + place(mark);
    parts.push(
      svg("path", { class: "grid", d: `M${at} ${TOP}V${bottom}` }),
      svg(
        "text",
        { x: at, y: bottom + 16, ...middle },
        isLogarithmic ? powerOfTen(mark) : `${mark}`,
      ),
    );
  }
  const turned = `translate(12 ${(TOP + bottom) / 2}) rotate(-90)`;
  parts.push(
    svg("text", { x: (LEFT + right) / 2, y: height - 6, ...middle }, across),
    svg("text", { transform: turned, ...middle }, up),
  );

  /**
   * @param {string} kind
   * @param {number[][]} pairs
   */
  const line = (kind, pairs) => {
    const corners = pairs.filter(([, rate]) => rate > 0).map(([at, rate]) => `${x(at)},${y(rate)}`);
    return svg("polyline", { class: kind, points: corners.join(" ") });
  };
  const samples = values.length > 0 ? spread(values, scale === "probability", GUIDE_POINTS) : [];
  const known = [
    ...guides.map((guide) =>
      line(
        "uncoded",
        samples.map((at) => [at, guide(at)]),
      ),
    ),
    ...series
      .filter(({ predicted }) => predicted.length > 0)
      .map(({ predicted, tint }) => line(`predicted tint-${tint}`, predicted)),
  ];
  const measured = series.map(({ points, tint }) => {
    const joined = line(
      "",
      points.map(({ at, value }) => [at, value]),
    );
    return svg("g", { class: `curve tint-${tint}` }, joined, ...points.map((it) => mark(it, x, y)));
  });
  // An inner picture cuts off what falls below the axis.
  plot.replaceChildren(...parts, svg("svg", { width, height: bottom }, ...known), ...measured);
}

/**
 * A rate of 0 has no place on the axis, so a triangle marks the top of its interval.
 * @param {Point} point
 * @param {(value: number) => number} x
 * @param {(rate: number) => number} y
 */
function mark({ at, value, low, high, note }, x, y) {
  const [title, middle] = [svg("title", {}, note), x(at)];
  if (value === 0) {
    return svg("path", { class: "bound", d: `M${middle - 4} ${y(high)}h8l-4 7z` }, title);
  }
  const whisker = svg("path", { d: `M${middle - 3} ${y(low || value)}h6m-3 0V${y(high)}m-3 0h6` });
  return svg("g", {}, title, whisker, svg("circle", { cx: middle, cy: y(value), r: 2.5 }));
}
