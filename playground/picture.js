// The word, drawn on its points. A canvas keeps it quick for long codes.

import { Choice, find, freshPen, part } from "./dom.js";
import { cheapest, fillPlane, inPlane, inRows } from "./layout.js";
import { keepChoice } from "./link.js";
import { ERASED } from "./symbols.js";

/** @import { Place } from "./layout.js" */

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** How far from a small symbol a click still takes it, in pixels. */
const REACH = 12;
const SMALLEST_FONT = 8;
const HINT = "Click a symbol to damage it, and again to mend it. Arrow keys and Enter work too.";

export class Picture {
  #canvas = find("canvas", HTMLCanvasElement);
  #view = keepChoice(new Choice("view"));
  #layout = inRows(0, 1, 1);
  /** @type {Place[]} */
  #places = [];
  /** @type {number[]} */
  #sent = [];
  /** @type {number[]} */
  #received = [];
  /** @type {number[]} */
  #located = [];
  /**
   * The positions that hold the message, if the code is systematic.
   * @type {Set<number> | undefined}
   */
  #data;
  /** What a symbol of `#sent` is called. */
  #origin = "sent";
  #pointed = -1;
  #isQueued = false;

  /** @param {(position: number, erases: boolean) => void} onPick */
  constructor(onPick) {
    const canvas = this.#canvas;
    new ResizeObserver(() => this.#arrange()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#refresh());
    this.#view.onChange(() => this.#arrange());
    canvas.addEventListener("pointermove", (event) => this.#point(this.#under(event)));
    canvas.addEventListener("pointerleave", () => canvas.matches(":focus") || this.#point(-1));
    canvas.addEventListener("focus", () => this.#point(Math.max(this.#pointed, 0)));
    canvas.addEventListener("blur", () => this.#point(-1));
    canvas.addEventListener("click", (event) => {
      this.#point(this.#under(event));
      if (this.#pointed >= 0) onPick(this.#pointed, event.shiftKey);
    });
    canvas.addEventListener("keydown", (event) => {
      if (this.#places.length === 0 || event.altKey || event.ctrlKey || event.metaKey) return;
      const [{ key }, from] = [event, Math.max(this.#pointed, 0)];
      if (key in ARROWS) this.#point(this.#neighbour(from, ARROWS[key]));
      else if (key === "Home" || key === "End")
        this.#point(key === "End" ? this.#places.length - 1 : 0);
      else if (key === "Enter" || key === " ") onPick(from, event.shiftKey);
      else if (key === "Delete" || key === "Backspace") onPick(from, true);
      else return;
      event.preventDefault();
    });
  }

  /**
   * @param {Place[]} places
   * @param {number[]} [informationSet]
   */
  setPlaces(places, informationSet) {
    this.#data = informationSet && new Set(informationSet);
    part("data-key").textContent = informationSet ? "data" : "intact";
    part("parity-key").hidden = !informationSet;
    [this.#places, this.#sent, this.#received, this.#located] = [places, [], [], []];
    this.#pointed = -1;
    part("views").hidden = !fillPlane(places);
    this.#arrange();
  }

  /**
   * @param {number[]} sent The word that errors are counted from.
   * @param {number[]} received
   * @param {string} origin How that word is known.
   */
  setWord(sent, received, origin) {
    [this.#sent, this.#received, this.#origin] = [sent, received, origin];
    const erased = received.filter((symbol) => symbol === ERASED).length;
    const wrong = received.filter((symbol, at) => symbol !== ERASED && symbol !== sent[at]).length;
    part("error-count").textContent = `${wrong}`;
    part("erasure-count").textContent = `${erased}`;
    this.#refresh();
  }

  /** @param {number[]} positions Where a candidate differs from the word. */
  setLocated(positions) {
    this.#located = positions;
    this.#refresh();
  }

  #arrange() {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    if (width === 0) return;
    this.#layout =
      this.#view.value === "plane" && fillPlane(this.#places)
        ? inPlane(this.#places, width, height)
        : inRows(this.#places.length, width, height);
    this.#refresh();
  }

  /** @param {MouseEvent} event */
  #under({ offsetX, offsetY }) {
    const { width, height } = this.#layout;
    const [reachX, reachY] = [width, height].map((size) => Math.max(0.6 * size, REACH));
    return cheapest(this.#layout, [offsetX, offsetY], (dx, dy) =>
      Math.abs(dx) < reachX && Math.abs(dy) < reachY ? dx * dx + dy * dy : Infinity,
    );
  }

  /**
   * The nearest symbol of the next column, or the next one up or down its own, so all can be reached.
   * @param {number} from
   * @param {number[]} direction
   */
  #neighbour(from, [right, down]) {
    const next = cheapest(this.#layout, this.#layout.centres[from], (dx, dy) => {
      const ahead = dx * right + dy * down;
      return ahead > 0 ? 1e6 * Math.abs(dx) + Math.abs(dy) : Infinity;
    });
    return next < 0 ? from : next;
  }

  /** @param {number} position */
  #point(position) {
    this.#pointed = position;
    const [cursor, centre] = [part("cursor"), this.#layout.centres[position]];
    cursor.hidden = !centre;
    const text = centre ? this.#describe(position) : HINT;
    if (part("pointed").textContent !== text) part("pointed").textContent = text;
    if (!centre) return;
    const [width, height] = [this.#layout.width + 6, this.#layout.height + 6];
    cursor.style.width = `${width}px`;
    cursor.style.height = `${height}px`;
    cursor.style.translate = `${centre[0] - width / 2}px ${centre[1] - height / 2}px`;
  }

  /** @param {number} position */
  #describe(position) {
    const [sent, received] = [this.#sent[position], this.#received[position]];
    const role = this.#data ? (this.#data.has(position) ? ", data" : ", parity") : "";
    const place = `Position ${position} at ${this.#places[position]?.label}${role}`;
    if (sent === undefined) return place;
    if (sent === ERASED) return `${place}: erased`;
    const fate = received === ERASED ? "erased" : `received ${received}`;
    return `${place}: ${this.#origin} ${sent}, ${received === sent ? "intact" : fate}`;
  }

  #refresh() {
    this.#point(this.#pointed);
    if (this.#isQueued) return;
    this.#isQueued = true;
    requestAnimationFrame(() => {
      this.#isQueued = false;
      this.#draw();
    });
  }

  #draw() {
    const canvas = this.#canvas;
    const pen = freshPen(canvas);
    if (!pen) return;
    const style = getComputedStyle(canvas);
    const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
    const { centres, width, height, labels, lines } = this.#layout;

    [pen.textAlign, pen.textBaseline, pen.font] = ["center", "middle", `11px ${style.fontFamily}`];
    [pen.fillStyle, pen.strokeStyle] = [colour("muted"), colour("line")];
    for (const { text, x, y } of labels) pen.fillText(text, x, y);
    for (const [x0, y0, x1, y1] of lines) {
      pen.moveTo(x0, y0);
      pen.lineTo(x1, y1);
    }
    pen.stroke();

    const digits = `${this.#received.reduce((most, symbol) => Math.max(most, symbol), 9)}`.length;
    const fontSize = Math.min(0.62 * height, (1.45 * width) / digits, 18);
    const isRoomy = fontSize >= SMALLEST_FONT;
    pen.font = `${fontSize}px ${style.fontFamily}`;
    /**
     * @param {number[]} positions
     * @param {{fill?: string, edge?: string, ink?: string, grow?: number}} look
     */
    const paint = (positions, { fill, edge, ink, grow = 0 }) => {
      const [w, h] = [width + grow, height + grow];
      if (edge) pen.strokeStyle = colour(edge);
      if (fill) pen.fillStyle = colour(fill);
      for (const position of positions) {
        const [x, y] = [centres[position][0] - w / 2, centres[position][1] - h / 2];
        if (isRoomy) {
          pen.beginPath();
          pen.roundRect(x, y, w, h, Math.min(w, h) / 4);
          if (fill) pen.fill();
          if (edge) pen.stroke();
        } else {
          // Whole pixels keep small symbols crisp.
          const [left, top, across, down] = [x, y, w, h].map(Math.round);
          if (fill) pen.fillRect(left, top, across, down);
          if (edge) pen.strokeRect(left - 0.5, top - 0.5, across + 1, down + 1);
        }
      }
      if (!ink || !isRoomy) return;
      pen.fillStyle = colour(ink);
      for (const position of positions) {
        const [symbol, [x, y]] = [this.#received[position], centres[position]];
        pen.fillText(symbol === ERASED ? "?" : `${symbol ?? ""}`, x, y + 1);
      }
    };

    /** @type {number[][]} */
    const [data, parity, wrong, erased] = [[], [], [], []];
    for (const position of centres.keys()) {
      const symbol = this.#received[position];
      const intact = this.#data?.has(position) === false ? parity : data;
      (symbol === ERASED ? erased : symbol === this.#sent[position] ? intact : wrong).push(
        position,
      );
    }
    paint(data, { fill: isRoomy ? "sent" : "dot", ink: "ink" });
    paint(parity, { fill: isRoomy ? "parity" : "parity-dot", ink: "ink" });
    paint(erased, { fill: "card", edge: "muted", ink: "muted" });
    pen.lineWidth = isRoomy ? 2 : 1;
    paint(this.#located, { edge: "found", grow: isRoomy ? 3 : 1 });
    paint(wrong, { fill: "wrong", ink: "on-accent", grow: isRoomy ? -1 : 1 });
  }
}
