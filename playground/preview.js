// One view of a file: as a picture if it is one, and otherwise as text or a dump of its bytes.

import { pixelsOf } from "./bitmap.js";
import { html, part } from "./dom.js";

/**
 * @typedef {object} Subject The file as it was given.
 * @property {string} name
 * @property {Uint8Array<ArrayBuffer>} bytes
 * @property {boolean} isPicture
 * @property {import("./bitmap.js").Size} [size] Of a picture that the page has unpacked.
 */

const [TEXT_BYTES, DUMP_BYTES, DUMP_LINE] = [640, 144, 12];
/** How much that is intact is shown before the first damage. */
const LEAD_BYTES = 48;
const LONGEST_SIDE = 960;

/**
 * The picture in these bytes, if the browser can open them.
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export function opened(bytes) {
  return createImageBitmap(new Blob([bytes])).catch(() => undefined);
}

export class Preview {
  canvas = document.createElement("canvas");
  #turn = 0;

  /** @param {string} id */
  constructor(id) {
    this.frame = part(id);
  }

  /** @param {string} text */
  say(text) {
    this.#turn++;
    this.frame.replaceChildren(html("p", { class: "note" }, text));
  }

  /**
   * @param {Subject} subject
   * @param {Uint8Array<ArrayBuffer>} bytes What has become of it.
   * @param {number} focus The byte that a view of text must hold.
   */
  async show(subject, bytes, focus) {
    const [turn, { canvas }] = [++this.#turn, this];
    if (!subject.isPicture) return this.frame.replaceChildren(excerpt(subject.bytes, bytes, focus));
    const picture = subject.size ? pixelsOf(bytes, subject.size) : await opened(bytes);
    if (turn !== this.#turn) return;
    if (!picture) return this.say("The picture no longer opens.");
    const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
    canvas.width = Math.ceil(scale * picture.width);
    canvas.height = Math.ceil(scale * picture.height);
    const pen = canvas.getContext("2d");
    if (picture instanceof ImageData) pen?.putImageData(picture, 0, 0);
    else pen?.drawImage(picture, 0, 0, canvas.width, canvas.height);
    if (!canvas.isConnected) this.frame.replaceChildren(canvas);
  }
}

/**
 * Some bytes around `focus`, with those marked that differ from the original's.
 * @param {Uint8Array} original
 * @param {Uint8Array} bytes
 * @param {number} focus
 */
function excerpt(original, bytes, focus) {
  if (original.length === 0) return html("p", { class: "note" }, "The file is empty.");
  const start = Math.max(0, focus - (focus % DUMP_LINE) - LEAD_BYTES);
  const isText = original
    .subarray(0, 4096)
    .every((byte) => byte >= 9 && (byte <= 13 || byte >= 27));
  const shown = bytes.subarray(start, start + (isText ? TEXT_BYTES : DUMP_BYTES));
  const spelt = (/** @type {number} */ from, /** @type {number} */ to) =>
    isText
      ? new TextDecoder().decode(shown.subarray(from, to)).replace(/[^\P{Cc}\n\r\t]/gu, "\ufffd")
      : Array.from(shown.subarray(from, to), (byte, i) => dumped(byte, from + i)).join("");
  const isWrong = (/** @type {number} */ at) => shown[at] !== original[start + at];
  const runs = [];
  for (let from = 0, to = 1; to <= shown.length; to++) {
    if (to < shown.length && isWrong(to) === isWrong(from)) continue;
    runs.push(isWrong(from) ? html("mark", {}, spelt(from, to)) : spelt(from, to));
    from = to;
  }
  return html("pre", {}, ...runs);
}

/**
 * @param {number} byte
 * @param {number} index
 */
function dumped(byte, index) {
  return byte.toString(16).padStart(2, "0") + ((index + 1) % DUMP_LINE ? " " : "\n");
}
