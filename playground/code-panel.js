// Choosing a code, and showing its parameters.

import { Action, shown } from "./action.js";
import { send } from "./api.js";
import { find, html, onSubmit, part } from "./dom.js";
import { codeTitle } from "./format.js";
import { PRESETS } from "./presets.js";

/** @import { Code, Description } from "./api.js" */

/** For each family with short names: their start, and the sets of fields that they can spell. */
const SHORT_NAMES = new Map([
  ["hermitian", { start: "hermitian", fields: /^q [mk]( n)?$/ }],
  ["norm_trace", { start: "norm-trace", fields: /^q r [mk]( n)?$/ }],
  ["grs", { start: "grs", fields: /^field (n k|k n)$/ }],
  ["reed_solomon", { start: "rs", fields: /^field (n k|k n)$/ }],
]);

/** @param {string} text */
function shortName(text) {
  try {
    const { family, ...rest } = JSON.parse(text);
    const form = SHORT_NAMES.get(family);
    const isPlain = Object.values(rest).every(Number.isSafeInteger);
    if (!isPlain || !form?.fields.test(Object.keys(rest).join(" "))) return undefined;
    const parts = Object.entries(rest).map(([field, value]) => field[0] + value);
    return [form.start, ...parts].join("-");
  } catch {
    // The server explains bad JSON better.
    return undefined;
  }
}

/**
 * The request that describes a spec or a name. Only a code with no short name is stored, so that
 * every replica knows it.
 * @param {string} text
 */
function describing(text) {
  if (/^[\w-]+$/.test(text)) return { name: text, request: { path: `codes/${text}` } };
  const name = shortName(text);
  return { name, request: { path: name ? "codes?persist=false" : "codes", body: text } };
}

/** @param {Code} code */
function showParameters(code) {
  const { order, degree, modulus } = code.field;
  /** @type {[string, string | number | undefined][]} */
  const rows = [
    ["Field", `GF(${order})`],
    ["Modulus", degree > 1 ? modulus : undefined],
    ["Alphabet", code.alphabet === order ? undefined : `GF(${code.alphabet})`],
    ["Length n", code.n],
    ["Dimension k", code.k],
    ["Genus", code.genus],
    ["Degree of G", code.m],
    ["Designed distance", code.designed_distance],
    ["Proven distance", `≥ ${code.distance_bound}`],
    ["Unique radius", code.unique_radius],
    ["List radius", code.list_radius],
  ];
  const cells = rows.flatMap(([name, value]) =>
    value === undefined ? [] : [html("dt", {}, name), html("dd", {}, `${value}`)],
  );
  part("code-name").textContent = codeTitle(code);
  part("parameters").replaceChildren(...cells);
}

/** @param {Record<string, unknown>} spec */
function spelt(spec) {
  const fields = Object.entries(spec).map(([name, value]) => `"${name}": ${JSON.stringify(value)}`);
  return `{${fields.join(",\n ")}}`;
}

/** @param {(code: Code) => void} onCode */
export function startCodePanel(onCode) {
  const preset = find("preset", HTMLSelectElement);
  const spec = find("spec", HTMLTextAreaElement);
  const loading = new Action("code-panel", { "": "spec" });

  const load = () =>
    loading.run(async (signal) => {
      const { name, request } = describing(spec.value.trim());
      /** @type {{reply: Description}} */
      const { reply } = await send(shown("code-curl", "Describe", request), signal);
      const code = { ...reply, name: name ?? reply.id };
      showParameters(code);
      onCode(code);
    });
  const loadPreset = () => {
    spec.value = spelt(PRESETS[preset.selectedIndex][1]);
    load();
  };

  const own = new Option("Your own spec");
  own.disabled = true;
  preset.append(...PRESETS.map(([title]) => new Option(title)), own);
  preset.addEventListener("change", loadPreset);
  spec.addEventListener("input", () => (own.selected = true));
  spec.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) load();
  });
  onSubmit("code-form", load);
  loadPreset();
}
