// The page's state, kept after the # of its address. That part is never sent to the server.

/** Browsers refuse a page that rewrites its address too often. */
const PAUSE_MILLISECONDS = 350;
/** A longer value is left out, as the address would no longer open. */
const LONGEST_VALUE = 200_000;

const state = new URLSearchParams(location.hash.slice(1));
let [isResting, isOutdated] = [false, false];

// Another link to this page was opened in its place.
addEventListener("hashchange", () => location.reload());

/** @param {string} name */
export const recalled = (name) => state.get(name) ?? undefined;

/** @param {Record<string, string | undefined>} values Undefined for one at its default. */
export function remember(values) {
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined || value.length > LONGEST_VALUE) state.delete(name);
    else state.set(name, value);
  }
  isOutdated = true;
  if (!isResting) write();
}

export function link() {
  return Object.assign(new URL(location.href), { hash: `${state}` }).href;
}

function write() {
  isResting = isOutdated && link() !== location.href;
  isOutdated = false;
  if (!isResting) return;
  history.replaceState(null, "", link());
  setTimeout(write, PAUSE_MILLISECONDS);
}

/**
 * Gives a control its value from the link, and keeps it there under its id.
 * @param {HTMLInputElement | HTMLSelectElement} control
 */
export function keepControl(control) {
  const usual = control.value;
  control.value = recalled(control.id) ?? usual;
  if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.value = usual;
  control.addEventListener("input", () =>
    remember({ [control.id]: control.value === usual ? undefined : control.value }),
  );
}

/**
 * The same for a group of radio buttons, under its name.
 * @param {import("./dom.js").Choice} choice
 */
export function keepChoice(choice) {
  choice.value = recalled(choice.name) ?? choice.value;
  choice.onChange(() => remember({ [choice.name]: choice.value }));
  return choice;
}

/**
 * JSON, compressed, in characters that a link leaves alone.
 * @param {unknown} value
 */
export async function packed(value) {
  const stream = new Blob([JSON.stringify(value)]).stream();
  const deflated = await new Response(stream.pipeThrough(new CompressionStream("deflate"))).blob();
  const bytes = new Uint8Array(await deflated.arrayBuffer());
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * Undoes `packed`, and fails on text that it did not make.
 * @param {string} text
 * @returns {Promise<unknown>}
 */
export async function unpacked(text) {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const stream = new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))]).stream();
  return new Response(stream.pipeThrough(new DecompressionStream("deflate"))).json();
}
