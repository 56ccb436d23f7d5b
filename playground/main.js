// Joins the panels: a code leads to a word, and a word to its decoding.

import { retryWithKey } from "./action.js";
import { useKey } from "./api.js";
import { startCodePanel } from "./code-panel.js";
import { DecodePanel } from "./decode-panel.js";
import { input, onSubmit } from "./dom.js";
import { RatesPanel } from "./rates-panel.js";
import { WordPanel } from "./word-panel.js";

/** @type {WordPanel} */
const wordPanel = new WordPanel((word) => decodePanel.setWord(word));
const decodePanel = new DecodePanel((positions) => wordPanel.picture.setLocated(positions));
const ratesPanel = new RatesPanel();

input("key").addEventListener("input", () => useKey(input("key").value));
input("key").addEventListener("change", retryWithKey);
onSubmit("key-form", retryWithKey);

startCodePanel((code) => {
  wordPanel.setCode(code);
  ratesPanel.setCode(code);
});
