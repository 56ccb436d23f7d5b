// Running simulations, and keeping their curves.

import { Action, shown } from "./action.js";
import { stream } from "./api.js";
import { saveCsv } from "./csv.js";
import { Choice, button, find, html, input, onSubmit, part } from "./dom.js";
import {
  codeTitle,
  counted,
  decoderTitle,
  offerAlgorithms,
  parseCount,
  parseEntries,
} from "./format.js";
import { drawPlot } from "./plot.js";

/**
 * @import { Code, UsedOptions } from "./api.js"
 * @typedef {{value: number, low: number, high: number}} Rate
 *
 * @typedef {object} Result
 * @property {number} [errors]
 * @property {number} [error_probability]
 * @property {number} trials
 * @property {number} successes
 * @property {number} miscorrections
 * @property {number} failures
 * @property {number} word_errors
 * @property {Rate} word_error_rate
 * @property {Rate} miss_rate
 * @property {number} seconds_per_word
 * @property {string} [stopped_by]
 *
 * @typedef {{seed: number, decoder: UsedOptions, results: Result[]}} Reply
 * @typedef {Reply & {code: Code, channel: string, erasures: number, tint: number}} Curve
 */

/** As many as the style sheet has. */
const TINTS = 7;
/** The id of the control for each field of the request. */
const FIELDS = {
  "/errors": "entries",
  "/error_probabilities": "entries",
  "/erasures": "erasures",
  "/trials": "trials",
  "/max_failures": "max-failures",
  "/seed": "seed",
  "/decoder/radius": "rates-radius",
  "/decoder/multiplicity": "multiplicity",
  "/decoder/list_size": "list-size",
  "/decoder": "rates-algorithm",
  "": "run",
};

/** @param {keyof typeof FIELDS} pointer */
const countAt = (pointer) => parseCount(input(FIELDS[pointer]).value, pointer);

export class RatesPanel {
  #channel = new Choice("channel");
  #algorithm = find("rates-algorithm", HTMLSelectElement);
  #plot = find("plot", SVGSVGElement);
  #progress = find("progress", HTMLProgressElement);
  #running = new Action("rates-panel", FIELDS);
  /** @type {Code | undefined} */
  #code;
  /** @type {Curve[]} */
  #curves = [];
  /** @type {Curve | undefined} */
  #growing;
  #frame = 0;

  constructor() {
    offerAlgorithms(this.#algorithm);
    new ResizeObserver(() => this.#draw()).observe(this.#plot);
    this.#channel.onChange(() => {
      this.#suggestEntries();
      this.#listCurves();
    });
    onSubmit("rates-form", () => this.#running.run((signal) => this.#simulate(signal)));
    button("cancel").addEventListener("click", () => this.#cancel());
    button("save").addEventListener("click", () => saveCsv(this.#curves));
  }

  /** @param {Code} code */
  setCode(code) {
    this.#code = code;
    find("rates-controls", HTMLFieldSetElement).disabled = false;
    this.#suggestEntries();
  }

  /** About a dozen values around the radii, where the rate climbs. */
  #suggestEntries() {
    if (!this.#code) return;
    const { n, unique_radius: half, list_radius: most } = this.#code;
    if (this.#channel.value === "errors") {
      const step = Math.ceil((most - half + 4) / 15);
      const range = `${Math.max(0, half - 2 * step)}..${Math.min(n, most + 2)}`;
      input("entries").value = step > 1 ? `${range} step ${step}` : range;
    } else {
      const spread = Math.sqrt((half + 1) * (1 - half / n));
      const step = Number(((0.5 * spread) / n).toPrecision(1));
      const at = (/** @type {number} */ errors) =>
        Number(Math.min(1, step * Math.max(1, Math.round(errors / n / step))).toPrecision(6));
      input("entries").value = `${at(half - 2.5 * spread)}..${at(half + 3 * spread)} step ${step}`;
    }
  }

  /** @param {string} channel */
  #readRequest(channel) {
    const decoder = {
      algorithm: this.#algorithm.value === "auto" ? undefined : this.#algorithm.value,
      radius: countAt("/decoder/radius"),
      multiplicity: countAt("/decoder/multiplicity"),
      list_size: countAt("/decoder/list_size"),
    };
    return {
      [channel]: parseEntries(input("entries").value, `/${channel}`),
      erasures: countAt("/erasures"),
      trials: countAt("/trials") ?? 0,
      max_failures: countAt("/max_failures"),
      seed: countAt("/seed"),
      decoder: Object.values(decoder).some((option) => option !== undefined) ? decoder : undefined,
    };
  }

  /** @param {AbortSignal} signal */
  async #simulate(signal) {
    const [code, channel] = [this.#code, this.#channel.value];
    if (!code) return;
    [this.#growing, this.#progress.value] = [undefined, 0];
    button("cancel").disabled = false;
    let ending = "";
    try {
      const body = this.#readRequest(channel);
      const request = { path: `codes/${code.name}/simulate`, body, streams: true };
      part("rates-status").textContent = "Running…";
      for await (const reply of stream(shown("rates-curl", "Simulate", request), signal)) {
        signal.throwIfAborted();
        this.#grow({ ...reply, code, channel, erasures: body.erasures ?? 0 });
        this.#progress.value = shareDone(reply.results, body.trials, body.max_failures);
        ending = summary(reply.results);
      }
      part("rates-status").textContent = ending;
    } catch (error) {
      if (!signal.aborted) part("rates-status").textContent = "";
      throw error;
    } finally {
      if (!signal.aborted) this.#end();
    }
  }

  /** @param {Omit<Curve, "tint">} latest */
  #grow(latest) {
    if (this.#growing) {
      Object.assign(this.#growing, latest);
      // Once a frame, or a slow browser would fall ever further behind the events.
      cancelAnimationFrame(this.#frame);
      this.#frame = requestAnimationFrame(() => this.#draw());
      return;
    }
    const free = [...Array(TINTS).keys()].find((tint) =>
      this.#curves.every((c) => c.tint !== tint),
    );
    this.#growing = { ...latest, tint: free ?? this.#curves.length % TINTS };
    this.#curves.push(this.#growing);
    this.#listCurves();
  }

  #cancel() {
    this.#running.cancel();
    part("rates-status").textContent = "Cancelled. The trials so far are kept.";
    this.#end();
  }

  #end() {
    this.#growing = undefined;
    if (document.activeElement === button("cancel")) button("run").focus();
    button("cancel").disabled = true;
  }

  /** The two channels have different axes, so only one's curves are shown at a time. */
  get #visible() {
    return this.#curves.filter(({ channel }) => channel === this.#channel.value);
  }

  #draw() {
    drawPlot(this.#plot, this.#visible, this.#channel.value === "errors");
  }

  #listCurves() {
    const items = this.#visible.map((curve) => {
      const { code, decoder, erasures } = curve;
      const erased = erasures ? `, ${counted(erasures, "erasure")}` : "";
      const title = `${codeTitle(code)} · ${decoderTitle(decoder)}, radius ${decoder.radius}${erased}`;
      const remove = html("button", { type: "button", "aria-label": `Remove ${title}` }, "×");
      remove.addEventListener("click", () => {
        if (curve === this.#growing) this.#cancel();
        this.#curves = this.#curves.filter((other) => other !== curve);
        this.#listCurves();
        button("run").focus();
      });
      return html("li", { class: `tint-${curve.tint}` }, html("span", {}, title), remove);
    });
    part("curves").replaceChildren(...items);
    button("save").disabled = this.#curves.length === 0;
    this.#draw();
  }
}

/**
 * @param {Result[]} results
 * @param {number} trials
 */
function shareDone(results, trials, maxFailures = Infinity) {
  const share = (/** @type {Result} */ result) =>
    Math.max(result.trials / trials, (result.trials - result.successes) / maxFailures);
  return results.reduce((sum, result) => sum + share(result), 0) / results.length;
}

/** @param {Result[]} results */
function summary(results) {
  const trials = counted(
    results.reduce((sum, result) => sum + result.trials, 0),
    "trial",
  );
  const limit = ["deadline", "memory"].find((cause) => results.some((r) => r.stopped_by === cause));
  const ending = limit
    ? `Stopped by the server's ${limit} after ${trials}.`
    : `Finished ${trials}.`;
  return `${ending} Whiskers are 95% intervals; ▽ is the upper end where no word was lost.`;
}
