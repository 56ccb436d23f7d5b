// Typing a message, and damaging its codeword.

import { Action, settle, shown } from "./action.js";
import { Problem, send } from "./api.js";
import { Choice, button, find, input, onSubmit, part } from "./dom.js";
import { counted, parseCount } from "./format.js";
import { readPlaces } from "./layout.js";
import { recalled, remember } from "./link.js";
import { parseSymbols, speltWord } from "./notation.js";
import { Picture } from "./picture.js";
import {
  ERASED,
  add,
  packText,
  positionsOf,
  randomBelow,
  textCapacity,
  unpackText,
} from "./symbols.js";
import { leaning, randomError, scattered } from "./word-damage.js";

/**
 * @import { Code } from "./api.js"
 * @import { Candidate } from "./decode-panel.js"
 * @typedef {{code: Code, message?: number[], received: number[]}} Word One from elsewhere has no message.
 */

/** Beyond this a symbol would be less than a pixel. */
const LONGEST_DRAWN = 1 << 16;
const GREETINGS = ["hello world", "hello", "hi"];

export class WordPanel {
  picture = new Picture((position, erases) => this.#toggle(position, erases));
  #notation = new Choice("notation");
  #tool = new Choice("tool");
  #encoding = new Action("word-panel", { "": "message" });
  #damaging = new Action("word-panel", { "/received": "received", "/noise": "noise", "": "lean" });
  /** @type {Code | undefined} */
  #code;
  #hasPlaces = false;
  /** Whether the user has written the message, which then outlasts a change of code where it fits. */
  #isOwnMessage = false;
  /** @type {number[]} */
  #message = [];
  /** @type {number[]} */
  #codeword = [];
  /**
   * A word from elsewhere, which stands in for the codeword. What was sent is then unknown.
   * @type {number[] | undefined}
   */
  #pasted;
  /**
   * What the channel adds at each position, or ERASED. It outlasts a change of message.
   * @type {number[]}
   */
  #damage = [];
  /** @type {number[]} */
  #received = [];

  /** @param {(word: Word) => void} onWord */
  constructor(onWord) {
    this.onWord = onWord;
    input("message").addEventListener("input", () => this.#sendOwn());
    this.#notation.onChange(() => {
      this.#write(this.#message);
      this.#sendOwn();
    });
    button("random-message").addEventListener("click", () => {
      const { k = 0, alphabet = 0 } = this.#code ?? {};
      this.#notation.value = "symbols";
      this.#write(Array.from({ length: k }, () => randomBelow(alphabet)));
      this.#sendOwn();
    });
    const count = () => parseCount(input("noise").value, "/noise") ?? 0;
    onSubmit("noise-form", () => this.#change((code) => scattered(code, this.#damage, count())));
    button("lean").addEventListener("click", () => this.#change(leaning));
    button("repair").addEventListener("click", () => this.#change(({ n }) => Array(n).fill(0)));
    const read = () => this.#change((code) => this.#typed(code));
    input("received").addEventListener("change", read);
    input("received").addEventListener("input", (event) => {
      if (event instanceof InputEvent && event.inputType === "insertFromPaste") read();
    });
  }

  /**
   * @param {Code} code
   * @param {boolean} isLinked Whether the page's link gives its word.
   */
  setCode(code, isLinked) {
    const isDrawn = code.n <= LONGEST_DRAWN;
    this.#encoding.cancel();
    this.#damaging.cancel();
    [this.#code, this.#hasPlaces, this.#message, this.#codeword] = [code, false, [], []];
    [this.#pasted, this.#received] = [undefined, []];
    this.picture.setPlaces([]);
    const controls = find("word-controls", HTMLFieldSetElement);
    controls.hidden = controls.disabled = !isDrawn;
    part("word-curl").replaceChildren();
    part("word-note").hidden = isDrawn;
    part("word-note").textContent =
      `Words of over ${counted(LONGEST_DRAWN, "symbol")} are not drawn. You can still measure error rates.`;
    if (!isDrawn) return;

    this.#damage = Array(code.n).fill(0);
    input("noise").value = `${code.unique_radius}`;
    if (isLinked) this.#recall(code);
    if (!this.#isOwnMessage || (!isLinked && !this.#fits(code))) {
      const greeting = GREETINGS.find((text) => text.length <= textCapacity(code));
      const counting = () => Array.from({ length: code.k }, (_, i) => (i + 1) % code.alphabet);
      [this.#notation.value, this.#isOwnMessage] = [greeting ? "text" : "symbols", false];
      this.#write(greeting ? packText(code, greeting) : counting());
    }
    this.#encode();
  }

  /**
   * Rings a candidate's errors. A word from elsewhere is also coloured by it.
   * @param {Candidate | undefined} candidate
   */
  show(candidate) {
    this.picture.setLocated(candidate?.error_positions ?? []);
    if (!this.#pasted) return;
    const origin = candidate ? "decoded" : "pasted";
    this.picture.setWord(candidate?.codeword ?? this.#pasted, this.#received, origin);
  }

  /**
   * Takes the message, the pasted word and the damage from the link, as far as they fit the code.
   * @param {Code} code
   */
  #recall(code) {
    const notation = ["text", "symbols"].find((name) => recalled(name) !== undefined);
    if (notation) {
      [this.#notation.value, this.#isOwnMessage] = [notation, true];
      input("message").value = recalled(notation) ?? "";
    }
    for (const [, at, error] of (recalled("damage") ?? "").matchAll(/(\d+)_(\d+|x)/g)) {
      if (Number(at) >= code.n) continue;
      this.#damage[Number(at)] = error === "x" ? ERASED : Number(error) % code.alphabet || 0;
    }
    const word = recalled("word");
    if (word) this.#pasted = unlessRefused(() => parseSymbols(code, word, "/received").symbols);
  }

  #remember() {
    const { value } = input("message");
    const written = (/** @type {string} */ notation) =>
      this.#isOwnMessage && this.#notation.value === notation && !this.#pasted ? value : undefined;
    const spots = positionsOf(this.#damage, (error) => error !== 0).map(
      (at) => `${at}_${this.#damage[at] === ERASED ? "x" : this.#damage[at]}`,
    );
    remember({
      text: written("text"),
      symbols: written("symbols"),
      word: this.#pasted && speltWord(this.#pasted),
      damage: spots.join(".") || undefined,
    });
  }

  /**
   * Puts a message in the box, in the chosen notation.
   * @param {number[]} message
   */
  #write(message) {
    if (!this.#code) return;
    const isText = this.#notation.value === "text";
    input("message").value = isText ? (unpackText(this.#code, message) ?? "") : message.join(" ");
  }

  /** @param {Code} code */
  #read(code) {
    const text = input("message").value;
    return this.#notation.value === "text"
      ? packText(code, text)
      : parseSymbols(code, text, "/message").symbols;
  }

  /** @param {Code} code */
  #fits(code) {
    return input("message").value !== "" && unlessRefused(() => this.#read(code)) !== undefined;
  }

  /** Sends what the user has put in the box, in place of any word from elsewhere. */
  #sendOwn() {
    if (this.#pasted) this.#damage.fill(0);
    [this.#pasted, this.#isOwnMessage] = [undefined, true];
    this.#encode();
  }

  #encode() {
    const code = this.#code;
    if (!code) return;
    part("capacity").textContent =
      this.#notation.value === "text"
        ? `up to ${counted(textCapacity(code), "byte")}`
        : `up to ${counted(code.k, "symbol")} from 0 to ${code.alphabet - 1}`;
    this.#encoding.run(async (signal) => {
      await settle(30, signal);
      if (!this.#hasPlaces) {
        const { reply } = await send({ path: `codes/${code.name}/points` }, signal);
        this.picture.setPlaces(readPlaces(reply), code.information_set);
        this.#hasPlaces = true;
      }
      const message = this.#read(code);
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
    part("notation").textContent = "";
    this.#damaging.run(async (signal) => {
      this.#damage = await damage(code, signal);
      this.#publish(code);
    });
  }

  /** @param {Code} code */
  #publish(code) {
    const [pasted, start] = [this.#pasted, this.#pasted ?? this.#codeword];
    const received = (this.#received = this.#damage.map((error, at) =>
      error === ERASED || start[at] === ERASED ? ERASED : add(code, start[at], error),
    ));
    input("received").value = speltWord(received);
    input("message").placeholder = pasted ? "unknown, as the word came from elsewhere" : "";
    part("word-curl").hidden = pasted !== undefined;
    if (pasted) input("message").value = "";
    this.picture.setWord(start, received, pasted ? "pasted" : "sent");
    this.#remember();
    this.onWord({ code, message: pasted ? undefined : this.#message, received });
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
   * A word that a decoder could take back to the one it started from, or a small edit of the one
   * shown, is damage. Any other came from elsewhere.
   * @param {Code} code
   */
  #typed(code) {
    const { symbols: word, notation } = parseSymbols(code, input("received").value, "/received");
    part("notation").textContent = notation && `Read as ${notation}.`;
    const changes = (/** @type {number[]} */ other) =>
      positionsOf(word, (symbol, at) => symbol !== ERASED && symbol !== other[at]).length;
    const erased = positionsOf(word, (symbol) => symbol === ERASED).length;
    const isEdit = changes(this.#received) <= Math.max(1, (code.unique_radius - erased) >> 1);
    const isNear = changes(this.#codeword) <= code.list_radius - erased / 2;
    if (this.#pasted || !(isEdit || isNear)) {
      this.#encoding.cancel();
      this.#pasted = word;
      return Array(code.n).fill(0);
    }
    return word.map((symbol, position) =>
      symbol === ERASED ? ERASED : add(code, symbol, this.#codeword[position], -1),
    );
  }
}

/**
 * @template T
 * @param {() => T} read
 */
function unlessRefused(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}
