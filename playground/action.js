// Something the user starts: only its latest run counts, and its errors appear beside their field.

import { Problem, curlCommand } from "./api.js";
import { copied, html, isNarrow, part } from "./dom.js";

/** @type {Set<Action>} */
const running = new Set();
/** @type {Map<Action, () => void>} */
const awaitingKey = new Map();

/** Repeats every action that was refused for its API key. */
export function retryWithKey() {
  for (const retry of [...awaitingKey.values()]) retry();
}

export class Action {
  #controller = new AbortController();
  /** @type {HTMLElement | undefined} */
  #faulty;

  /**
   * @param {string} panel The id of the section that is busy meanwhile.
   * @param {Record<string, string>} fields The id of the control for each JSON pointer and all below
   *   it. The first that matches is taken, so "" goes last.
   */
  constructor(panel, fields) {
    this.panel = part(panel);
    this.fields = fields;
  }

  /** @param {(signal: AbortSignal) => void | Promise<void>} steps */
  async run(steps) {
    this.cancel();
    const { signal } = (this.#controller = new AbortController());
    this.#setBusy(true);
    try {
      await steps(signal);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Problem)) throw error;
      if (error.code === "unauthorized") awaitingKey.set(this, () => this.run(steps));
      this.#show(error);
    } finally {
      if (!signal.aborted) this.#setBusy(false);
    }
  }

  /** Stops the run, and takes its error away. */
  cancel() {
    this.#controller.abort();
    this.#setBusy(false);
    awaitingKey.delete(this);
    if (this.#faulty) clearError(this.#faulty);
    this.#faulty = undefined;
  }

  /** @param {boolean} busy */
  #setBusy(busy) {
    running[busy ? "add" : "delete"](this);
    this.panel.ariaBusy = `${[...running].some((action) => action.panel === this.panel)}`;
  }

  /** @param {Problem} problem */
  #show({ message, pointer, code }) {
    const fields = Object.entries(this.fields);
    const [matched, id] = fields.find(([start]) => `${pointer}/`.startsWith(`${start}/`)) ?? [];
    const control = (this.#faulty = part(code === "unauthorized" ? "key" : (id ?? "")));
    // A spec has many fields in one box, so the message says which.
    const text = pointer && !matched ? `${pointer.slice(1)}: ${message}` : message;
    clearError(control);
    const note = html("p", { id: `${control.id}-error`, class: "error", role: "alert" }, text);
    control.closest(".field, form")?.append(note);
    control.closest("details")?.setAttribute("open", "");
    control.ariaInvalid = "true";
    control.setAttribute("aria-errormessage", note.id);
    if (code === "unauthorized") control.focus();
  }
}

/** @param {HTMLElement} control */
function clearError(control) {
  document.getElementById(`${control.id}-error`)?.remove();
  control.ariaInvalid = null;
  control.removeAttribute("aria-errormessage");
}

/**
 * Lets a burst of keys or clicks end before the server is asked.
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 */
export async function settle(milliseconds, signal) {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  signal.throwIfAborted();
}

/**
 * Shows a request as a curl command, and returns it.
 * @param {string} id
 * @param {string} title
 * @param {import("./api.js").Request} request
 */
export function shown(id, title, request) {
  const command = html("pre", { tabindex: 0 }, curlCommand(request));
  const copy = html("button", { type: "button", "aria-label": `Copy curl: ${title}` }, "Copy");
  copy.addEventListener("click", async () => {
    const isCopied = await copied(command.textContent ?? "");
    copy.textContent = isCopied ? "Copied" : "Selected";
    if (isCopied) return;
    details.setAttribute("open", "");
    getSelection()?.selectAllChildren(command);
  });
  const details = html("details", {}, html("summary", {}, `${title}, with curl`), command);
  details.toggleAttribute("open", part(id).querySelector("details")?.open ?? !isNarrow());
  part(id).replaceChildren(details, copy);
  return request;
}
