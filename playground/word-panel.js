// Typing a message, and damaging its codeword.

import { Action, settle, shown } from "./action.js";
import { Problem, send } from "./api.js";
import { Choice, button, find, input, onSubmit, part } from "./dom.js";
import { counted, parseCount } from "./format.js";
import { readPlaces } from "./layout.js";
import { Picture } from "./picture.js";
import {
  ERASED,
  add,
  packText,
  parseSymbols,
  positionsOf,
  randomBelow,
  randomSubset,
  textCapacity,
  unpackText,
} from "./symbols.js";

/**
 * @import { Code } from "./api.js"
 * @typedef {{code: Code, message: number[], received: number[]}} Word
 */

/** Beyond this a symbol would be less than a pixel. */
const LONGEST_DRAWN = 1 << 16;
const GREETINGS = ["Hello, curve!", "hello", "hi"];
/** How many rows of a generator matrix are searched for a light one. */
const ROWS_SEARCHED = 16;

export class WordPanel {
  picture = new Picture((position, erases) => this.#toggle(position, erases));
  #notation = new Choice("notation");
  #tool = new Choice("tool");
  #encoding = new Action("word-panel", { "": "message" });
  #damaging = new Action("word-panel", { "/received": "received", "/noise": "noise", "": "lean" });
  /** @type {Code | undefined} */
  #code;
  #hasPlaces = false;
  /** @type {number[]} */
  #message = [];
  /** @type {number[]} */
  #codeword = [];
  /**
   * What the channel adds at each position, or ERASED. It outlasts a change of message.
   * @type {number[]}
   */
  #damage = [];

  /** @param {(word: Word | undefined) => void} onWord */
  constructor(onWord) {
    this.onWord = onWord;
    input("message").addEventListener("input", () => this.#encode());
    this.#notation.onChange(() => this.#write(this.#message));
    button("random-message").addEventListener("click", () => {
      const { k = 0, alphabet = 0 } = this.#code ?? {};
      this.#notation.value = "symbols";
      this.#write(Array.from({ length: k }, () => randomBelow(alphabet)));
    });
    onSubmit("noise-form", () => this.#change((code) => this.#scattered(code)));
    button("lean").addEventListener("click", () => this.#change(leaning));
    button("repair").addEventListener("click", () => this.#change(({ n }) => Array(n).fill(0)));
    input("received").addEventListener("change", () => this.#change((code) => this.#typed(code)));
  }

  /** @param {Code} code */
  setCode(code) {
    const isDrawn = code.n <= LONGEST_DRAWN;
    this.#encoding.cancel();
    this.#damaging.cancel();
    [this.#code, this.#hasPlaces, this.#message, this.#codeword] = [code, false, [], []];
    this.picture.setPlaces([]);
    this.onWord(undefined);
    const controls = find("word-controls", HTMLFieldSetElement);
    controls.hidden = controls.disabled = !isDrawn;
    part("word-curl").replaceChildren();
    part("word-note").hidden = isDrawn;
    part("word-note").textContent =
      `Words of over ${counted(LONGEST_DRAWN, "symbol")} are not drawn. You can still measure error rates.`;
    if (!isDrawn) return;

    this.#damage = Array(code.n).fill(0);
    input("noise").value = `${code.unique_radius}`;
    const greeting = GREETINGS.find((text) => text.length <= textCapacity(code));
    this.#notation.value = greeting ? "text" : "symbols";
    const counting = () => Array.from({ length: code.k }, (_, i) => (i + 1) % code.alphabet);
    this.#write(greeting ? packText(code, greeting) : counting());
  }

  /**
   * Puts a message in the box, in the chosen notation, and encodes it.
   * @param {number[]} message
   */
  #write(message) {
    if (!this.#code) return;
    const isText = this.#notation.value === "text";
    input("message").value = isText ? (unpackText(this.#code, message) ?? "") : message.join(" ");
    part("capacity").textContent = isText
      ? `up to ${counted(textCapacity(this.#code), "byte")}`
      : `up to ${counted(this.#code.k, "symbol")} from 0 to ${this.#code.alphabet - 1}`;
    this.#encode();
  }

  #encode() {
    const code = this.#code;
    if (!code) return;
    this.#encoding.run(async (signal) => {
      await settle(30, signal);
      if (!this.#hasPlaces) {
        const { reply } = await send({ path: `codes/${code.name}/points` }, signal);
        this.picture.setPlaces(readPlaces(reply));
        this.#hasPlaces = true;
      }
      const text = input("message").value;
      const message =
        this.#notation.value === "text"
          ? packText(code, text)
          : parseSymbols(code, text, "/message");
      while (message.length < code.k) message.push(0);
      const request = { path: `codes/${code.name}/encode`, body: { message } };
      const { reply } = await send(shown("word-curl", "Encode", request), signal);
      [this.#message, this.#codeword] = [message, reply.codeword];
      this.#publish(code);
    });
  }

  /** @param {(code: Code, signal: AbortSignal) => number[] | Promise<number[]>} damage */
  #change(damage) {
    const code = this.#code;
    if (!code || this.#codeword.length === 0) return;
    this.#damaging.run(async (signal) => {
      this.#damage = await damage(code, signal);
      this.#publish(code);
    });
  }

  /** @param {Code} code */
  #publish(code) {
    const received = this.#damage.map((error, position) =>
      error === ERASED ? ERASED : add(code, this.#codeword[position], error),
    );
    input("received").value = received
      .map((symbol) => (symbol === ERASED ? "?" : symbol))
      .join(" ");
    part("error-count").textContent = `${this.#damage.filter((error) => error > 0).length}`;
    part("erasure-count").textContent =
      `${this.#damage.filter((error) => error === ERASED).length}`;
    this.picture.setWord(this.#codeword, received);
    this.onWord({ code, message: this.#message, received });
  }

  /**
   * @param {number} position
   * @param {boolean} erases Whatever the tool.
   */
  #toggle(position, erases) {
    this.#change((code) => {
      const old = this.#damage[position];
      return erases || this.#tool.value === "erase"
        ? this.#damage.with(position, old === ERASED ? 0 : ERASED)
        : this.#damage.with(position, old > 0 ? 0 : randomError(code));
    });
  }

  /**
   * New errors in place of the old ones. Erasures stay.
   * @param {Code} code
   */
  #scattered(code) {
    const kept = positionsOf(this.#damage, (error) => error !== ERASED);
    const count = parseCount(input("noise").value, "/noise") ?? 0;
    if (count > kept.length) {
      throw new Problem(`only ${kept.length} symbols can be wrong; ask for fewer errors`, "/noise");
    }
    const damage = this.#damage.map((error) => Math.min(error, 0));
    for (const position of randomSubset(kept, count)) damage[position] = randomError(code);
    return damage;
  }

  /** @param {Code} code */
  #typed(code) {
    const word = parseSymbols(code, input("received").value, "/received", true);
    if (word.length !== code.n) {
      throw new Problem(`a word has ${code.n} symbols, not ${word.length}`, "/received");
    }
    return word.map((symbol, position) =>
      symbol === ERASED ? ERASED : add(code, symbol, this.#codeword[position], -1),
    );
  }
}

/** @param {Code} code */
function randomError({ alphabet }) {
  return 1 + randomBelow(alphabet - 1);
}

/**
 * About half of a light codeword. Random errors almost never bring a second codeword within reach.
 * The rows of a systematic generator matrix are light, as each has k − 1 zeros or more.
 * @param {Code} code
 * @param {AbortSignal} signal
 */
async function leaning(code, signal) {
  let { name } = code;
  if (!code.information_set) {
    const body = { ...code.spec, encoding: "systematic" };
    name = (await send({ path: "codes", body }, signal)).reply.id;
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
