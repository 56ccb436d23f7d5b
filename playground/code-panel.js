// Choosing a code, and showing its parameters.

import { Action, shown } from "./action.js";
import { CREATE, send } from "./api.js";
import { find, html, isNarrow, onSubmit, part } from "./dom.js";
import { codeTitle } from "./format.js";
import { recalled, remember } from "./link.js";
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
 * The request that describes a spec or a name.
 * @param {string} text
 */
function describing(text) {
  if (/^[\w-]+$/.test(text)) return { name: text, request: { path: `codes/${text}` } };
  return { name: shortName(text), request: { path: CREATE, body: text } };
}

/** @param {Code} code */
function showParameters(code) {
  const { order, degree, modulus } = code.field;
  const rate = Number((code.k / code.n).toPrecision(3));
  /** @type {[string, string | number | undefined][]} */
  const rows = [
    ["Field", `GF(${order})`],
    ["Modulus", degree > 1 ? modulus : undefined],
    ["Alphabet", code.alphabet === order ? undefined : `GF(${code.alphabet})`],
    ["Length n", code.n],
    ["Dimension k", code.k],
    ["Rate k/n", rate],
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
  part("code-summary").textContent = `rate ${rate}, corrects ${code.unique_radius}`;
  part("parameters").replaceChildren(...cells);
}

/** @param {Record<string, unknown>} spec */
function spelt(spec) {
  const fields = Object.entries(spec).map(([name, value]) => `"${name}": ${JSON.stringify(value)}`);
  return `{${fields.join(",\n ")}}`;
}

/** @param {(code: Code, isLinked: boolean) => void} onCode Told if it is the code of the page's link. */
export function startCodePanel(onCode) {
  const preset = find("preset", HTMLSelectElement);
  const spec = find("spec", HTMLTextAreaElement);
  const loading = new Action("code-panel", { "": "spec" });
  const details = find("code-details", HTMLDetailsElement);

  const load = (isLinked = false) =>
    loading.run(async (signal) => {
      const text = spec.value.trim();
      const { name, request } = describing(text);
      /** @type {{reply: Description}} */
      const { reply } = await send(shown("code-curl", "Describe", request), signal);
      const code = { ...reply, name: name ?? reply.id };
      remember({ code: preset.selectedIndex === 0 ? undefined : text });
      showParameters(code);
      onCode(code, isLinked);
    });

  for (const [label, presets] of Object.entries(PRESETS)) {
    const options = presets.map(([title, fields]) => new Option(title, spelt(fields)));
    preset.append(html("optgroup", { label }, ...options));
  }
  const own = new Option("Your own spec", "");
  own.disabled = true;
  preset.append(own);
  preset.addEventListener("change", () => {
    spec.value = preset.value;
    load();
  });
  spec.addEventListener("input", () => (own.selected = true));
  spec.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) load();
  });
  onSubmit("code-form", () => load());

  spec.value = recalled("code") ?? preset.value;
  ([...preset.options].find(({ value }) => value === spec.value) ?? own).selected = true;
  details.open = !isNarrow();
  load(true);
}
