// The curves so far: their plot, their legend, and their place in the link.

import { CHANNELS } from "./channels.js";
import { saveCsv } from "./csv.js";
import { Choice, button, find, html, part } from "./dom.js";
import { codeTitle, counted, decoderTitle } from "./format.js";
import { keepChoice, packed, recalled, remember, unpacked } from "./link.js";
import { drawPlot } from "./plot.js";
import { bitsPerSymbol } from "./symbols.js";

/**
 * @import { Code, UsedOptions } from "./api.js"
 * @import { Guide, Point } from "./plot.js"
 * @typedef {{value: number, low: number, high: number}} Rate
 *
 * @typedef {object} Result
 * @property {number} [errors]
 * @property {number} [error_probability]
 * @property {number} [bit_error_probability]
 * @property {number} [ebn0_db]
 * @property {number} trials
 * @property {number} successes
 * @property {number} miscorrections
 * @property {number} failures
 * @property {number} word_errors
 * @property {Rate} word_error_rate
 * @property {Rate} miss_rate
 * @property {Rate} [bit_error_rate]
 * @property {number} [predicted_miss_rate]
 * @property {number} seconds_per_word
 * @property {string} [stopped_by]
 *
 * @typedef {object} Curve
 * @property {Pick<Code, "name" | "spec" | "n" | "k" | "alphabet">} code
 * @property {string} channel
 * @property {UsedOptions} decoder A soft one has no radius.
 * @property {number} erasures
 * @property {number} seed
 * @property {Result[]} results
 * @property {number[][]} predicted Each a value of the channel and the exact miss rate there.
 * @property {number} tint
 */

/** As many as the style sheet has. */
const TINTS = 7;

export class Curves {
  #plot = find("plot", SVGSVGElement);
  #measure = keepChoice(new Choice("measure"));
  /** @type {Curve[]} */
  #all = [];
  /** Channels have different axes, so only one's curves are shown at a time. */
  #channel = "ebn0_db";
  #frame = 0;
  #saves = 0;

  /** @param {(curve: Curve) => void} onRemove */
  constructor(onRemove) {
    this.onRemove = onRemove;
    new ResizeObserver(() => this.#draw()).observe(this.#plot);
    this.#measure.onChange(() => this.#list());
    button("save").addEventListener("click", () => saveCsv(this.#all));
    this.#recall();
  }

  /** @param {string} channel */
  show(channel) {
    this.#channel = channel;
    part("measures").hidden = !CHANNELS[channel].isOfBits;
    this.#list();
  }

  /** @param {Omit<Curve, "tint">} fields */
  add(fields) {
    const free = [...Array(TINTS).keys()].find((tint) => this.#all.every((c) => c.tint !== tint));
    const curve = { ...fields, tint: free ?? this.#all.length % TINTS };
    this.#all.push(curve);
    this.#list();
    return curve;
  }

  /** Once a frame, or a slow browser would fall ever further behind a run's events. */
  redraw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  /** The link holds the results themselves, so opening it runs nothing. */
  async remember() {
    const save = ++this.#saves;
    const curves = this.#all.length > 0 ? await packed(this.#all) : undefined;
    if (save === this.#saves) remember({ curves });
  }

  async #recall() {
    const text = recalled("curves");
    if (!text) return;
    try {
      const curves = /** @type {Curve[]} */ (await unpacked(text));
      curves.forEach(rehearse);
      this.#all.unshift(...curves);
      this.#list();
    } catch {
      part("rates-status").textContent =
        "The link's curves cannot be read. It may have been cut short.";
    }
  }

  get #visible() {
    return this.#all.filter(({ channel }) => channel === this.#channel);
  }

  get #countsBits() {
    return CHANNELS[this.#channel].isOfBits && this.#measure.value === "bits";
  }

  /** The sizes of the messages on show, in the channel's units, if the uncoded line depends on them. */
  get #messageSizes() {
    const { isOfBits, uncoded } = CHANNELS[this.#channel];
    const sizes = this.#visible.map(({ code }) =>
      this.#countsBits ? 1 : code.k * (isOfBits ? bitsPerSymbol(code) : 1),
    );
    return uncoded ? [...new Set(sizes)].sort((a, b) => a - b) : [];
  }

  #draw() {
    const { axis, entry, uncoded = () => 0 } = CHANNELS[this.#channel];
    const countsBits = this.#countsBits;
    /** @type {Guide[]} */
    const guides = this.#messageSizes.map(
      (size) => (value) => -Math.expm1(size * Math.log1p(-uncoded(value))),
    );
    const series = this.#visible.map((curve) => ({
      tint: curve.tint,
      points: points(curve, countsBits),
      predicted: countsBits ? [] : curve.predicted,
    }));
    const up = countsBits ? "bit error rate" : "word error rate";
    const scale = entry === "errors" ? "count" : entry === "ebn0_db" ? "decibels" : "probability";
    drawPlot(this.#plot, { across: axis, up, scale }, series, guides);
  }

  #list() {
    const items = this.#visible.map((curve) => {
      const remove = html(
        "button",
        { type: "button", "aria-label": `Remove ${title(curve)}` },
        "×",
      );
      remove.addEventListener("click", () => {
        this.#all = this.#all.filter((other) => other !== curve);
        this.#list();
        this.remember();
        this.onRemove(curve);
      });
      return html("li", { class: `tint-${curve.tint}` }, html("span", {}, title(curve)), remove);
    });
    if (!this.#countsBits && this.#visible.some(({ predicted }) => predicted.length > 0)) {
      items.push(html("li", { class: "predicted" }, "Predicted: more errors than the radius"));
    }
    const sizes = this.#messageSizes;
    if (sizes.length > 0) {
      const unit = CHANNELS[this.#channel].isOfBits ? "bits" : "symbols";
      const words = this.#countsBits ? "" : `, in words of ${sizes.join(" and ")} ${unit}`;
      items.push(html("li", { class: "uncoded" }, `Uncoded${words}`));
    }
    part("curves").replaceChildren(...items);
    button("save").disabled = this.#all.length === 0;
    this.#draw();
  }
}

/** @param {Curve} curve */
function title({ code, decoder, erasures }) {
  const radius = decoder.radius === undefined ? "" : `, radius ${decoder.radius}`;
  const erased = erasures ? `, ${counted(erasures, "erasure")}` : "";
  return `${codeTitle(code)} · ${decoderTitle(decoder)}${radius}${erased}`;
}

/**
 * @param {Curve} curve
 * @param {boolean} countsBits
 * @returns {Point[]}
 */
function points({ results, channel }, countsBits) {
  const point = (/** @type {Result} */ result) => {
    const { value, low, high } = (countsBits && result.bit_error_rate) || result.word_error_rate;
    const at = Number(result[CHANNELS[channel].entry]);
    const counts = `${counted(result.word_errors, "word error")} in ${counted(result.trials, "trial")}`;
    const note = `${at}: ${counts}; 95% interval ${low.toPrecision(2)} to ${high.toPrecision(2)}`;
    return { at, value, low, high, note };
  };
  return results
    .filter(({ trials }) => trials > 0)
    .map(point)
    .sort((a, b) => a.at - b.at);
}

/**
 * Fails on what is not a curve, which would otherwise fail whenever its channel is shown.
 * @param {Curve} curve
 */
function rehearse(curve) {
  title(curve);
  points(curve, false);
  points(curve, true);
  if (!curve.predicted.every(([at, rate]) => Number.isFinite(at + rate))) throw new RangeError();
}
