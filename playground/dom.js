// Finding and making elements. Text only ever enters the page as text nodes.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${type.name} #${id}`);
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);
/** @param {string} id */
export const input = (id) => find(id, HTMLInputElement);
/** @param {string} id */
export const button = (id) => find(id, HTMLButtonElement);

/**
 * @template {Element} T
 * @param {T} element
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A group of radio buttons. */
export class Choice {
  /** @param {string} name */
  constructor(name) {
    this.name = name;
    this.radios = [...document.querySelectorAll("input")].filter((radio) => radio.name === name);
  }

  get value() {
    return this.radios.find((radio) => radio.checked)?.value ?? "";
  }

  /** One that the group does not have is ignored. */
  set value(value) {
    if (!this.radios.some((radio) => radio.value === value)) return;
    for (const radio of this.radios) radio.checked = radio.value === value;
  }

  /** @param {() => void} listener */
  onChange(listener) {
    for (const radio of this.radios) radio.addEventListener("change", listener);
  }
}

/**
 * Runs `listener` in place of the form's own submission.
 * @param {string} id
 * @param {() => void} listener
 */
export function onSubmit(id, listener) {
  part(id).addEventListener("submit", (event) => {
    event.preventDefault();
    listener();
  });
}

/** Whether the style sheet has stacked the panels, as on a phone. */
export const isNarrow = () => matchMedia("(max-width: 50rem)").matches;

/**
 * Pages served over plain HTTP from another machine have no clipboard.
 * @param {string} text
 */
export async function copied(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Clears a canvas and sizes it for the screen. The pen then draws in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function freshPen(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen?.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

/**
 * Calls `listener` all along each drag, with the place as shares of the element's width and height.
 * @param {HTMLElement} element
 * @param {(x: number, y: number) => void} listener
 */
export function onDrag(element, listener) {
  /** @type {number[]} */
  let last = [];
  const follow = (/** @type {PointerEvent} */ { offsetX, offsetY, pointerId }) => {
    if (!element.hasPointerCapture(pointerId)) return;
    const [dx, dy] = [offsetX - last[0], offsetY - last[1]];
    // A quick hand skips pixels.
    const steps = Math.ceil(Math.hypot(dx, dy) / 2) || 1;
    for (let step = 1; step <= steps; step++) {
      const x = (last[0] + (dx * step) / steps) / element.clientWidth;
      const y = (last[1] + (dy * step) / steps) / element.clientHeight;
      if (x >= 0 && x < 1 && y >= 0 && y < 1) listener(x, y);
    }
    last = [offsetX, offsetY];
  };
  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    last = [event.offsetX, event.offsetY];
    follow(event);
  });
  element.addEventListener("pointermove", follow);
}
