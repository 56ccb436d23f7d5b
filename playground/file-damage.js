// A protected file under damage, and the map of its bytes.

import { freshPen } from "./dom.js";
import { randomBelow } from "./symbols.js";

/** The map's cells, which share the bytes in reading order. */
const [COLUMNS, ROWS] = [80, 5];

export class Damage {
  /**
   * @param {Uint8Array<ArrayBuffer>} intact The file, and then its parity.
   * @param {number} fileLength
   */
  constructor(intact, fileLength) {
    this.intact = intact;
    this.fileLength = fileLength;
    this.bytes = intact.slice();
    /** For each cell, how many of its bytes are wrong. */
    this.wrong = new Uint32Array(COLUMNS * ROWS);
  }

  /** What is left of the file itself. */
  get file() {
    return this.bytes.subarray(0, this.fileLength);
  }

  /** The bytes that are wrong or lost. */
  get count() {
    return this.wrong.reduce((sum, count) => sum + count, 0);
  }

  /** @param {number} cell */
  #start(cell) {
    return Math.ceil((cell * this.intact.length) / this.wrong.length);
  }

  /** @param {number} at */
  #cell(at) {
    return Math.floor((at * this.wrong.length) / this.intact.length);
  }

  /**
   * @param {number} at
   * @param {number} byte
   */
  write(at, byte) {
    if (at >= this.bytes.length) return;
    const [right, old] = [this.intact[at], this.bytes[at]];
    this.wrong[this.#cell(at)] += Number(byte !== right) - Number(old !== right);
    this.bytes[at] = byte;
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  #spoil(start, end) {
    for (let at = start; at < end; at++) this.write(at, this.intact[at] ^ (1 + randomBelow(255)));
  }

  /** @param {number} share Of the file's length, here and below. */
  #bytesIn(share) {
    return Math.min(Math.ceil(share * Math.max(this.fileLength, 1)), this.bytes.length);
  }

  /** @param {number} share */
  scatter(share) {
    for (let left = this.#bytesIn(share); left > 0; left--) {
      const at = randomBelow(this.bytes.length);
      this.#spoil(at, at + 1);
    }
  }

  /** @param {number} share */
  burst(share) {
    const length = this.#bytesIn(share);
    const start = randomBelow(Math.max(0, this.file.length - length) + 1);
    this.#spoil(start, start + length);
  }

  /** @param {number} share */
  cut(share) {
    const end = this.bytes.length - this.#bytesIn(share);
    this.#spoil(end, this.bytes.length);
    this.bytes = this.bytes.subarray(0, end);
  }

  /**
   * Fills a cell of the map with noise.
   * @param {number} x A share of the map's width.
   * @param {number} y
   */
  spoilAt(x, y) {
    const cell = Math.floor(y * ROWS) * COLUMNS + Math.floor(x * COLUMNS);
    const [start, end] = [this.#start(cell), this.#start(cell + 1)];
    if (this.wrong[cell] < end - start) this.#spoil(start, end);
  }

  /** @param {HTMLCanvasElement} canvas */
  draw(canvas) {
    const [pen, style] = [freshPen(canvas), getComputedStyle(canvas)];
    if (!pen) return;
    const [width, height] = [canvas.clientWidth / COLUMNS, canvas.clientHeight / ROWS];
    this.wrong.forEach((wrong, cell) => {
      const [start, end] = [this.#start(cell), this.#start(cell + 1)];
      const [left, top] = [width * (cell % COLUMNS), height * Math.floor(cell / COLUMNS)];
      const fill = (/** @type {string} */ colour, side = 1) => {
        const [across, down] = [side * (width - 1), side * (height - 1)];
        pen.fillStyle = style.getPropertyValue(`--${colour}`);
        pen.fillRect(left + (width - across) / 2, top + (height - down) / 2, across, down);
      };
      if (start >= this.bytes.length) return fill("well");
      fill(start < this.fileLength ? "sent" : "parity");
      // The area is the share that is wrong, but a single byte must still show.
      if (wrong > 0) fill("wrong", Math.max(0.2, Math.sqrt(wrong / (end - start))));
    });
  }
}
