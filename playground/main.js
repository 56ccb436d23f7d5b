// Joins the panels: a code leads to a word, and a word to its decoding.

import { retryWithKey } from "./action.js";
import { useKey } from "./api.js";
import { startCodePanel } from "./code-panel.js";
import { DecodePanel } from "./decode-panel.js";
import { button, copied, input, onSubmit, part } from "./dom.js";
import { FilePanel } from "./file-panel.js";
import { link } from "./link.js";
import { RatesPanel } from "./rates-panel.js";
import { WordPanel } from "./word-panel.js";

/** @type {WordPanel} */
const wordPanel = new WordPanel((word) => decodePanel.setWord(word));
const decodePanel = new DecodePanel((candidate) => wordPanel.show(candidate));
const ratesPanel = new RatesPanel();
new FilePanel();

input("key").addEventListener("input", () => useKey(input("key").value));
input("key").addEventListener("change", retryWithKey);
onSubmit("key-form", retryWithKey);

button("share").addEventListener("click", async () => {
  button("share").textContent = (await copied(link())) ? "Copied" : "Copy the address bar";
  setTimeout(() => (button("share").textContent = "Copy link"), 2000);
});

// On a phone, Decode and its verdict stay at the foot of the screen until their panels have passed.
new IntersectionObserver(
  (entries) => part("outcome").classList.toggle("passed", !entries.at(-1)?.isIntersecting),
  { rootMargin: "0px 0px 10000px" },
).observe(part("decode-panel"));

startCodePanel((code, isLinked) => {
  wordPanel.setCode(code, isLinked);
  decodePanel.reset(isLinked);
  ratesPanel.setCode(code);
});
