// The radius slider with its costs, and the candidates.

import { Action, settle, shown } from "./action.js";
import { Problem, send } from "./api.js";
import { button, find, html, input, part, svg } from "./dom.js";
import { ALGORITHMS, counted, decoderTitle, duration, memory, offerAlgorithms } from "./format.js";
import { keepControl, recalled, remember } from "./link.js";
import { ERASED, areEqual, positionsOf, unpackText } from "./symbols.js";

/**
 * @import { UsedOptions } from "./api.js"
 * @import { Word } from "./word-panel.js"
 * @typedef {UsedOptions & {estimated_seconds: number, estimated_bytes: number, affordable: boolean}} Plan
 * @typedef {{message: number[], codeword: number[], distance: number, error_positions: number[]}} Candidate
 */

/** A decoding that is expected to take longer waits for the button. */
const PROMPT_SECONDS = 0.5;
const MOST_BARS = 40;
/** Of the six that a browser opens to one server. */
const CONNECTIONS = 3;
/** The bars span these powers of ten, in seconds. */
const [LEAST_POWER, GREATEST_POWER] = [-6, 2];
const MOST_LISTED = 100;
const PREVIEW_SYMBOLS = 64;
/** @type {Record<string, string>} */
const GUARANTEES = {
  complete: "Finds every codeword within the radius.",
  closest: "Finds the closest codewords within the radius.",
  partial: "May miss codewords within the radius.",
};

export class DecodePanel {
  #algorithm = find("algorithm", HTMLSelectElement);
  #slider = input("radius");
  #costs = find("costs", SVGSVGElement);
  #decoding = new Action("decode-panel", {
    "/algorithm": "algorithm",
    "/erasures": "received",
    "": "radius",
  });
  #pricing = new Action("decode-panel", { "": "algorithm" });
  /** @type {Word | undefined} */
  #word;
  /**
   * The radius chosen. Until there is one, it is half the distance that the erasures leave.
   * @type {string | undefined}
   */
  #radius;
  /** The request that the bars were drawn for. */
  #priced = "";

  /** @param {(candidate: Candidate | undefined) => void} onSelect */
  constructor(onSelect) {
    this.onSelect = onSelect;
    offerAlgorithms(this.#algorithm, ALGORITHMS);
    keepControl(this.#algorithm);
    this.#algorithm.addEventListener("change", () => this.#update());
    this.#slider.addEventListener("input", () => {
      remember({ radius: (this.#radius = this.#slider.value) });
      this.#update();
    });
    button("decode").addEventListener("click", () => this.#update(true));
    button("stop-decoding").addEventListener("click", () => {
      this.#decoding.cancel();
      this.#conclude("Cancelled.");
      button("decode").focus();
    });
  }

  /** @param {Word} word */
  setWord(word) {
    this.#word = word;
    find("decode-controls", HTMLFieldSetElement).disabled = false;
    this.#update();
  }

  /**
   * Waits for a word of another code.
   * @param {boolean} isLinked Whether the page's link gives its radius.
   */
  reset(isLinked) {
    find("decode-controls", HTMLFieldSetElement).disabled = true;
    this.#decoding.cancel();
    this.#pricing.cancel();
    [this.#word, this.#priced] = [undefined, ""];
    remember({ radius: (this.#radius = isLinked ? recalled("radius") : undefined) });
    this.#costs.replaceChildren();
    for (const id of ["radius-value", "plan", "plan-curl", "decode-curl"])
      part(id).replaceChildren();
    this.#conclude("");
  }

  #update(isAsked = false) {
    const word = this.#word;
    if (!word) return;
    const { code } = word;
    const erased = positionsOf(word.received, (symbol) => symbol === ERASED);
    const half = Math.max(0, (code.distance_bound - 1 - erased.length) >> 1);
    this.#slider.max = `${code.list_radius}`;
    this.#slider.value = this.#radius ?? `${half}`;
    const radius = this.#slider.valueAsNumber;
    part("radius-value").textContent = `${radius}`;
    const options = {
      algorithm: this.#algorithm.value === "auto" ? undefined : this.#algorithm.value,
      erasures: erased.length > 0 ? erased : undefined,
    };
    this.#price(`codes/${code.name}/plan`, options, code.list_radius, half);
    this.#shadeBars();
    part("candidates").classList.add("stale");
    this.#decoding.run((signal) =>
      this.#decode(word, { radius, ...options }, isAsked, signal).catch((error) => {
        if (!signal.aborted) this.#conclude("");
        throw error;
      }),
    );
  }

  /**
   * @param {Word} word
   * @param {object} options
   * @param {boolean} isAsked
   * @param {AbortSignal} signal
   */
  async #decode(word, options, isAsked, signal) {
    await settle(30, signal);
    const path = `codes/${word.code.name}`;
    const received = word.received.map((symbol) => Math.max(symbol, 0));
    const planning = shown("plan-curl", "Plan", { path: `${path}/plan`, body: options });
    const body = { ...options, received };
    const decoding = shown("decode-curl", "Decode", { path: `${path}/decode`, body });
    /** @type {{reply: Plan}} */
    const { reply: plan } = await send(planning, signal).catch((error) => {
      if (!signal.aborted) part("plan").textContent = "";
      throw error;
    });
    const cost = `about ${duration(plan.estimated_seconds)} and ${memory(plan.estimated_bytes)}`;
    part("plan").textContent =
      `${decoderTitle(plan)}: ${cost}. ${GUARANTEES[plan.guarantee] ?? ""}`;
    if (!plan.affordable && !isAsked)
      return this.#conclude("That is more than this server allows.");
    if (plan.estimated_seconds > PROMPT_SECONDS) {
      if (!isAsked) return this.#conclude("That takes a while. Press Decode to run it.");
      this.#conclude("Decoding…");
      button("stop-decoding").hidden = false;
    }
    const { reply, seconds } = await send(decoding, signal);
    this.#list(word, reply, seconds);
  }

  /**
   * Empties the list.
   * @param {string} verdict
   */
  #conclude(verdict, mood = "") {
    Object.assign(part("verdict"), { textContent: verdict, className: `verdict ${mood}` });
    part("candidates").replaceChildren();
    part("candidates").classList.remove("stale");
    button("stop-decoding").hidden = true;
    this.onSelect(undefined);
  }

  /**
   * @param {Word} word
   * @param {UsedOptions & {candidates: Candidate[]}} reply
   * @param {number} seconds
   */
  #list({ code, message }, { candidates, radius }, seconds) {
    const sent = candidates.findIndex((found) => message && areEqual(found.message, message));
    const isTied = candidates[1]?.distance === candidates[0]?.distance;
    const found = `${counted(candidates.length, "codeword")} within ${radius}, in ${duration(seconds)}.`;
    if (candidates.length === 0) {
      this.#conclude(`No codeword found within ${radius}, in ${duration(seconds)}.`, "bad");
    } else if (!message) {
      const corrected = `${counted(candidates[0].distance, "error")} corrected.`;
      if (isTied) this.#conclude(`${found} None is the closest.`);
      else this.#conclude(`${found} Decoded, with ${corrected}`, "good");
    } else if (sent === 0 && !isTied) this.#conclude(`${found} The message is recovered.`, "good");
    else if (sent >= 0) this.#conclude(`${found} The message is listed, but another is as close.`);
    else this.#conclude(`${found} The message is not listed.`, "bad");

    const buttons = candidates.slice(0, MOST_LISTED).map((candidate, index) => {
      const text = unpackText(code, candidate.message);
      const symbols = candidate.message.slice(0, PREVIEW_SYMBOLS).join(" ");
      const origin = index === sent ? " · the sent message" : message ? " · another message" : "";
      const item = html(
        "button",
        { type: "button" },
        html("span", { class: "note" }, `Distance ${candidate.distance}${origin}`),
        ...(text ? [html("code", {}, `“${text}”`)] : []),
        html("code", {}, symbols),
      );
      item.addEventListener("click", () => select(index));
      return item;
    });
    const select = (/** @type {number} */ chosen) => {
      buttons.forEach((item, index) => (item.ariaPressed = `${index === chosen}`));
      this.onSelect(candidates[chosen]);
    };
    part("candidates").replaceChildren(...buttons.map((item) => html("li", {}, item)));
    select(0);
  }

  /**
   * Draws a bar for each radius, or for evenly spaced ones, as far as the algorithm reaches.
   * @param {string} path
   * @param {object} options
   * @param {number} most
   * @param {number} half
   */
  #price(path, options, most, half) {
    const request = JSON.stringify([path, options]);
    if (request === this.#priced) return;
    this.#priced = request;
    this.#pricing.run(async (signal) => {
      await settle(100, signal);
      const gaps = Math.min(most, MOST_BARS) || 1;
      const width = 70 / Math.max(gaps, 24);
      const radii = Array.from({ length: gaps + 1 }, (_, i) => Math.round((i * most) / gaps));
      const bars = [];
      for (const [radius, plan] of await plans(path, options, radii, signal)) {
        const share =
          (Math.log10(plan.estimated_seconds) - LEAST_POWER) / (GREATEST_POWER - LEAST_POWER);
        const height = 100 * Math.min(Math.max(share, 0.04), 1);
        const title = svg("title", {}, `Radius ${radius}: ${duration(plan.estimated_seconds)}`);
        const attributes = {
          class: !plan.affordable ? "costly" : radius > half ? "list" : "unique",
          "data-radius": radius,
          x: `${(100 * radius) / (most || 1) - width / 2}%`,
          y: `${100 - height}%`,
          width: `${width}%`,
          height: `${height}%`,
          rx: 1.5,
        };
        bars.push(svg("rect", attributes, title));
      }
      if (bars.length === 0) this.#priced = "";
      this.#costs.replaceChildren(...bars);
      this.#shadeBars();
    });
  }

  #shadeBars() {
    for (const bar of this.#costs.querySelectorAll("rect")) {
      bar.classList.toggle("unreached", Number(bar.dataset.radius) > this.#slider.valueAsNumber);
    }
  }
}

/**
 * The plan for each radius that is not refused. Decoding at one that is shows why.
 * @param {string} path
 * @param {object} options
 * @param {number[]} radii
 * @param {AbortSignal} signal
 */
async function plans(path, options, radii, signal) {
  /** @type {Map<number, Plan>} */
  const found = new Map();
  const unasked = radii.values();
  const askInTurn = async () => {
    try {
      for (const radius of unasked) {
        found.set(radius, (await send({ path, body: { ...options, radius } }, signal)).reply);
      }
    } catch (error) {
      if (signal.aborted || !(error instanceof Problem)) throw error;
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, askInTurn));
  return found;
}
