// Protecting a file, damaging it, and getting it back.

import { Action, settle, shown } from "./action.js";
import { Problem, sendForBytes } from "./api.js";
import { pixelOffset, samplePicture, toBitmap } from "./bitmap.js";
import { button, download, find, input, onDrag, part } from "./dom.js";
import { Damage } from "./file-damage.js";
import { counted, duration, memory } from "./format.js";
import { keepControl } from "./link.js";
import { Preview, opened } from "./preview.js";

/** @import { Subject } from "./preview.js" */

/** Each change sends the whole file again. */
const LARGEST_FILE = 16 * 2 ** 20;
/** In pixels. */
const BRUSH = 3;
/** Blue, green and red. */
const INK = [0x1f, 0x3a, 0xe8];

export class FilePanel {
  #overhead = find("overhead", HTMLSelectElement);
  #map = find("byte-map", HTMLCanvasElement);
  #damagedView = new Preview("damaged-view");
  #restoredView = new Preview("restored-view");
  #protecting = new Action("file-panel", { "": "file" });
  #restoring = new Action("file-panel", { "": "file" });
  /**
   * None stands for the sample.
   * @type {File | undefined}
   */
  #file;
  /** @type {{subject: Subject, damage: Damage} | undefined} */
  #held;
  /** @type {Uint8Array<ArrayBuffer> | undefined} */
  #restored;
  #frame = 0;

  constructor() {
    keepControl(this.#overhead);
    input("file").addEventListener("change", () => {
      const file = input("file").files?.[0];
      if (file) this.#protect(file);
      // Or the same file could not be chosen twice running.
      input("file").value = "";
    });
    button("sample").addEventListener("click", () => this.#protect(undefined));
    for (const control of [this.#overhead, input("unpack")]) {
      control.addEventListener("change", () => this.#held && this.#protect(this.#file));
    }
    this.#acceptDrops();

    const harms = {
      "scatter-bytes": (/** @type {Damage} */ damage) => damage.scatter(0.002),
      burst: (/** @type {Damage} */ damage) => damage.burst(0.03),
      cut: (/** @type {Damage} */ damage) => damage.cut(0.03),
    };
    for (const [id, harm] of Object.entries(harms)) {
      button(id).addEventListener("click", () => this.#harm(harm));
    }
    button("undo").addEventListener("click", () => {
      if (this.#held) this.#hold(this.#held.subject, this.#held.damage.intact);
    });
    onDrag(this.#map, (x, y) => this.#harm((damage) => damage.spoilAt(x, y)));
    onDrag(this.#damagedView.canvas, (x, y) => this.#scribble(x, y));
    new ResizeObserver(() => this.#held?.damage.draw(this.#map)).observe(this.#map);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#draw());

    button("save-damaged").addEventListener("click", () => {
      const held = this.#held;
      if (held) download(new Blob([held.damage.bytes]), `${held.subject.name}.protected`);
    });
    button("save-restored").addEventListener("click", () => {
      if (this.#held && this.#restored)
        download(new Blob([this.#restored]), this.#held.subject.name);
    });
  }

  /** Anywhere on the page, as a file that missed would replace it. */
  #acceptDrops() {
    const mark = (/** @type {DragEvent} */ event, /** @type {boolean} */ isOver) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      part("drop").classList.toggle("over", isOver);
    };
    addEventListener("dragover", (event) => mark(event, true));
    addEventListener("dragleave", (event) => mark(event, false));
    addEventListener("drop", (event) => {
      mark(event, false);
      const file = event.dataTransfer?.files[0];
      if (!file) return;
      part("file-panel").scrollIntoView();
      this.#protect(file);
    });
  }

  /** @param {File | undefined} file */
  #protect(file) {
    this.#protecting.run(async (signal) => {
      const subject = file ? await read(file, input("unpack").checked) : sample();
      const request = {
        path: `files/protect?overhead=${this.#overhead.value}`,
        body: new Blob([subject.bytes]),
        files: [subject.name, `${subject.name}.protected`],
      };
      const { bytes } = await sendForBytes(shown("protect-curl", "Protect", request), signal);
      const [size, parity] = [subject.bytes.length, bytes.length - subject.bytes.length].map(
        memory,
      );
      part("file-name").textContent = `${subject.name}: ${size}, and ${parity} of parity`;
      part("unpack-field").hidden = !file || !subject.isPicture;
      part("file-work").hidden = false;
      part("file-hint").textContent = subject.size
        ? "Scribble on the picture, or drag over the bytes."
        : "Drag over the bytes to destroy them.";
      this.#damagedView.canvas.classList.toggle("drawable", subject.size !== undefined);
      this.#file = file;
      this.#hold(subject, bytes);
    });
  }

  /**
   * @param {Subject} subject
   * @param {Uint8Array<ArrayBuffer>} intact With its parity.
   */
  #hold(subject, intact) {
    this.#held = { subject, damage: new Damage(intact, subject.bytes.length) };
    this.#harm(() => {});
  }

  /**
   * @param {number} x A share of the picture's width.
   * @param {number} y
   */
  #scribble(x, y) {
    const size = this.#held?.subject.size;
    if (!size) return;
    const around = (/** @type {number} */ share, /** @type {number} */ side) =>
      Array.from({ length: BRUSH }, (_, i) => Math.min(Math.floor(share * side) + i, side - 1));
    this.#harm((damage) => {
      for (const row of around(y, size.height)) {
        for (const column of around(x, size.width)) {
          INK.forEach((byte, i) => damage.write(pixelOffset(size, column, row) + i, byte));
        }
      }
    });
  }

  /** @param {(damage: Damage) => void} harm */
  #harm(harm) {
    if (!this.#held) return;
    const { subject, damage } = this.#held;
    harm(damage);
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
    this.#restored = undefined;
    button("save-restored").disabled = true;
    part("file-result").classList.add("stale");
    this.#restoring.run((signal) => this.#restore(subject, damage, signal));
  }

  #draw() {
    if (!this.#held) return;
    const { subject, damage } = this.#held;
    const share = Number(((100 * damage.count) / damage.intact.length).toPrecision(2));
    part("damage-count").textContent = `${counted(damage.count, "byte")}, or ${share}%`;
    damage.draw(this.#map);
    this.#damagedView.show(subject, damage.file, firstDamage(subject, damage));
  }

  /**
   * @param {Subject} subject
   * @param {Damage} damage
   * @param {AbortSignal} signal
   */
  async #restore(subject, damage, signal) {
    await settle(200, signal);
    const files = [`${subject.name}.protected`, `restored-${subject.name}`];
    const request = { path: "files/recover", body: new Blob([damage.bytes]), files };
    try {
      const reply = await sendForBytes(shown("recover-curl", "Recover", request), signal);
      const { bytes, headers, seconds } = reply;
      const corrected = counted(Number(headers.get("Corrected-Bytes")), "byte");
      if (bytes.length !== subject.bytes.length || bytes.some((b, at) => b !== subject.bytes[at])) {
        throw new Problem("the server gave back another file than the one that was protected");
      }
      this.#restoredView.show(subject, (this.#restored = bytes), firstDamage(subject, damage));
      button("save-restored").disabled = false;
      const done = `Restored exactly: ${corrected} corrected in ${duration(seconds)}.`;
      conclude(damage.count > 0 ? done : "Protected. Now damage it.", "good");
    } catch (error) {
      if (signal.aborted) return;
      const isLost = error instanceof Problem && error.code === "undecodable";
      this.#restoredView.say(isLost ? "Nothing is returned unless it is exactly the file." : "");
      conclude(isLost ? "Too much is damaged. Undo it, or add more parity." : "", "bad");
      if (!isLost) throw error;
    }
  }
}

/**
 * @param {string} verdict
 * @param {string} mood
 */
function conclude(verdict, mood) {
  Object.assign(part("file-verdict"), { textContent: verdict, className: `verdict ${mood}` });
  part("file-result").classList.remove("stale");
}

/**
 * @param {Subject} subject
 * @param {Damage} damage
 */
function firstDamage({ bytes, isPicture }, { file }) {
  return isPicture
    ? 0
    : Math.max(
        0,
        bytes.findIndex((byte, at) => byte !== file[at]),
      );
}

/** @returns {Subject} */
function sample() {
  return { name: "sample.bmp", isPicture: true, ...toBitmap(samplePicture()) };
}

/**
 * @param {File} file
 * @param {boolean} unpacks Whether a picture is turned into plain pixels.
 * @returns {Promise<Subject>}
 */
async function read(file, unpacks) {
  if (file.size > LARGEST_FILE) {
    const [size, most] = [file.size, LARGEST_FILE].map(memory);
    throw new Problem(`this file has ${size}, and the page takes ${most}; use “agcodes protect”`);
  }
  const buffer = await file.arrayBuffer().catch(() => {
    throw new Problem(`“${file.name}” cannot be read; choose a file, not a folder`);
  });
  const bytes = new Uint8Array(buffer);
  const picture = await opened(bytes);
  if (!picture || !unpacks) return { name: file.name, bytes, isPicture: picture !== undefined };
  return { name: file.name.replace(/(\.\w+)?$/, ".bmp"), isPicture: true, ...toBitmap(picture) };
}
