// Setting up simulations, and running them.

import { Action, shown } from "./action.js";
import { Problem, send, stream } from "./api.js";
import { CHANNELS } from "./channels.js";
import { Curves } from "./curves.js";
import { Choice, button, find, input, onSubmit, part } from "./dom.js";
import {
  ALGORITHMS,
  SOFT_ALGORITHMS,
  counted,
  offerAlgorithms,
  parseCount,
  parseEntries,
} from "./format.js";
import { keepControl, recalled, remember } from "./link.js";
import { spread } from "./plot.js";
import { hasBits } from "./symbols.js";

/**
 * @import { Code } from "./api.js"
 * @import { Curve, Result } from "./curves.js"
 */

/** Marks the soft decoders in the list of algorithms. */
const SOFT = "soft_";
const PREDICTED_POINTS = 40;
/** The id of the control for each field of the request. */
const FIELDS = {
  ...Object.fromEntries(Object.keys(CHANNELS).map((channel) => [`/${channel}`, "entries"])),
  "/erasures": "erasures",
  "/trials": "trials",
  "/max_failures": "max-failures",
  "/seed": "seed",
  "/decoder/radius": "rates-radius",
  "/decoder/multiplicity": "multiplicity",
  "/decoder/list_size": "list-size",
  "/decoder": "rates-algorithm",
  "/soft_decoder/list_size": "soft-list-size",
  "/soft_decoder/test_positions": "test-positions",
  "/soft_decoder": "rates-algorithm",
  "": "run",
};

/** @param {keyof typeof FIELDS} pointer */
function countAt(pointer) {
  const control = input(FIELDS[pointer]);
  return control.closest("[hidden]") ? undefined : parseCount(control.value, pointer);
}

export class RatesPanel {
  #channel = new Choice("channel");
  #algorithm = find("rates-algorithm", HTMLSelectElement);
  #softGroup = find("soft-algorithms", HTMLOptGroupElement);
  #progress = find("progress", HTMLProgressElement);
  #running = new Action("rates-panel", FIELDS);
  #curves = new Curves((removed) => {
    if (removed === this.#growing) this.#cancel();
    button("run").focus();
  });
  /** @type {Code | undefined} */
  #code;
  /** @type {Curve | undefined} */
  #growing;

  constructor() {
    offerAlgorithms(part("hard-algorithms"), ALGORITHMS);
    offerAlgorithms(this.#softGroup, SOFT_ALGORITHMS, SOFT);
    keepControl(this.#algorithm);
    for (const control of part("rates-options").querySelectorAll("input")) keepControl(control);
    this.#algorithm.addEventListener("change", () => this.#showOptions());
    this.#channel.onChange(() => {
      remember({ channel: this.#channel.value });
      this.#adapt();
    });
    input("entries").addEventListener("input", () => this.#keepEntries());
    button("suggest").addEventListener("click", () => {
      remember({ [this.#channel.value]: undefined });
      this.#adapt();
    });
    onSubmit("rates-form", () => this.#running.run((signal) => this.#simulate(signal)));
    button("cancel").addEventListener("click", () => this.#cancel());
  }

  /** @param {Code} code */
  setCode(code) {
    this.#code = code;
    find("rates-controls", HTMLFieldSetElement).disabled = false;
    this.#adapt();
  }

  /**
   * Takes the channel that was chosen, or else the first that the code can use. That is one of
   * bits if it can be, as symbols of different sizes do not compare.
   */
  #adapt() {
    const code = this.#code;
    if (!code) return;
    const usable = Object.keys(CHANNELS).filter(
      (name) => hasBits(code) || !CHANNELS[name].isOfBits,
    );
    const channel = usable.find((name) => name === recalled("channel")) ?? usable[0];
    for (const radio of this.#channel.radios) radio.disabled = !usable.includes(radio.value);
    part("channel-note").hidden = hasBits(code);
    this.#channel.value = channel;
    input("entries").value = recalled(channel) ?? CHANNELS[channel].suggest(code);
    this.#softGroup.disabled = channel !== "ebn0_db";
    this.#algorithm.value = recalled(this.#algorithm.id) ?? "auto";
    if (this.#algorithm.selectedOptions[0]?.matches(":enabled") !== true)
      this.#algorithm.value = "auto";
    this.#showOptions();
    this.#curves.show(channel);
  }

  /** Values that were typed or run stay, so that the next code is measured on the same ones. */
  #keepEntries() {
    remember({ [this.#channel.value]: input("entries").value || undefined });
  }

  #showOptions() {
    const { value } = this.#algorithm;
    const kind = value.startsWith(SOFT) ? value.slice(SOFT.length) : "hard";
    for (const field of part("rates-options").querySelectorAll("[data-for]")) {
      field.toggleAttribute("hidden", field.getAttribute("data-for") !== kind);
    }
  }

  #readDecoder() {
    const { value } = this.#algorithm;
    const algorithm = value.endsWith("auto") ? undefined : value.replace(SOFT, "");
    if (value.startsWith(SOFT)) {
      const list_size = countAt("/soft_decoder/list_size");
      const test_positions = countAt("/soft_decoder/test_positions");
      return { soft_decoder: { algorithm, list_size, test_positions } };
    }
    const decoder = {
      algorithm,
      radius: countAt("/decoder/radius"),
      multiplicity: countAt("/decoder/multiplicity"),
      list_size: countAt("/decoder/list_size"),
    };
    return Object.values(decoder).some((option) => option !== undefined) ? { decoder } : {};
  }

  /** @param {AbortSignal} signal */
  async #simulate(signal) {
    const [code, channel] = [this.#code, this.#channel.value];
    if (!code) return;
    [this.#growing, this.#progress.value] = [undefined, 0];
    button("cancel").disabled = false;
    try {
      const entries = parseEntries(input("entries").value, `/${channel}`);
      const body = {
        [channel]: entries,
        erasures: countAt("/erasures"),
        trials: countAt("/trials") ?? 0,
        max_failures: countAt("/max_failures"),
        seed: countAt("/seed"),
        ...this.#readDecoder(),
      };
      this.#keepEntries();
      const path = `codes/${code.name}/simulate`;
      const request = shown("rates-curl", "Simulate", { path, body, streams: true });
      part("rates-status").textContent = "Running…";
      const predicted = await prediction(path, body, channel, entries, signal);
      const { name, spec, n, k, alphabet } = code;
      const known = { code: { name, spec, n, k, alphabet }, channel, erasures: body.erasures ?? 0 };
      let ending = "";
      for await (const { seed, decoder, soft_decoder, results } of stream(request, signal)) {
        signal.throwIfAborted();
        this.#grow({ ...known, predicted, seed, decoder: soft_decoder ?? decoder, results });
        this.#progress.value = shareDone(results, body.trials, body.max_failures);
        ending = summary(results);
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
    this.#growing = Object.assign(this.#growing ?? this.#curves.add(latest), latest);
    this.#curves.redraw();
  }

  #cancel() {
    this.#running.cancel();
    part("rates-status").textContent = "Cancelled. The trials so far are kept.";
    this.#end();
  }

  #end() {
    this.#growing = undefined;
    this.#curves.remember();
    if (document.activeElement === button("cancel")) button("run").focus();
    button("cancel").disabled = true;
  }
}

/**
 * The exact miss rate at enough values for a smooth line. Only a hard decoder on a random channel
 * has one.
 * @param {string} path
 * @param {object} body
 * @param {string} channel
 * @param {number[]} entries
 * @param {AbortSignal} signal
 * @returns {Promise<number[][]>}
 */
async function prediction(path, body, channel, entries, signal) {
  if (channel === "errors" || "soft_decoder" in body || entries.length === 0) return [];
  const values = spread(entries, channel !== "ebn0_db", PREDICTED_POINTS);
  try {
    const { reply } = await send({ path, body: { ...body, [channel]: values, trials: 0 } }, signal);
    return values.map((at, i) => [at, Number(reply.results[i].predicted_miss_rate.toPrecision(4))]);
  } catch (error) {
    // The run itself is refused for the same reason, and names the value as the user gave it.
    if (signal.aborted || !(error instanceof Problem)) throw error;
    return [];
  }
}

/**
 * @param {Result[]} results
 * @param {number} trials
 */
function shareDone(results, trials, maxFailures = Infinity) {
  const share = (/** @type {Result} */ result) =>
    Math.max(
      trials > 0 ? result.trials / trials : 1,
      (result.trials - result.successes) / maxFailures,
    );
  return results.reduce((sum, result) => sum + share(result), 0) / results.length;
}

/** @param {Result[]} results */
function summary(results) {
  if (results.every(({ trials }) => trials === 0)) return "No trial was run.";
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
