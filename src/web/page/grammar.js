// The grammar tab: rules and a sentence on one side, and what `coursec grammar` shows of them on the other.

import { box, choice, element } from "./dom.js";
import { Pane } from "./pane.js";
import { drawing } from "./picture.js";
import { plain, table } from "./rows.js";
import { remember, state } from "./state.js";
import { Steps } from "./steps.js";

/** @typedef {import("./pane.js").Stage} Stage */

/** @type {(title: string, show: string, format: string, draw: Stage["draw"]) => Stage} */
const view = (title, show, format, draw) => ({
  title,
  route: "grammar",
  request: () => ({ rules: state.rules, input: state.sentence, method: state.method, show }),
  format,
  saveAs: format === "json" ? "csv" : format === "svg" ? "svg" : "text.txt",
  draw,
});

const steps = view("Parse of the sentence", "steps", "json", undefined);

/** @type {Record<string, Stage>} */
const VIEWS = {
  rules: view("Numbered rules", "rules", "text", plain),
  first: view("FIRST sets", "first", "text", plain),
  follow: view("FOLLOW sets", "follow", "text", plain),
  automaton: view("Automaton", "states", "svg", drawing),
  states: view("Item sets", "states", "text", plain),
  table: view("Table", "table", "json", (text) => table(JSON.parse(text))),
  conflicts: view("Conflicts", "conflicts", "text", plain),
  steps: { ...steps, start: () => new Steps("grammar", steps.request) },
  summary: view("Summary", "summary", "text", plain),
};

const METHODS = [
  ["lr1", "LR(1)"],
  ["lalr", "LALR(1)"],
  ["slr", "SLR(1)"],
  ["lr0", "LR(0)"],
  ["ll1", "LL(1)"],
];

/** @param {HTMLElement} root */
export function startGrammarTab(root) {
  const pane = new Pane("View", VIEWS, state.grammarView, (grammarView) => remember({ grammarView }));
  const rules = element("textarea", {
    className: "body",
    ariaLabel: "Rules",
    spellcheck: false,
    wrap: "off",
    value: state.rules,
  });
  const sentence = element("input", {
    className: "body",
    ariaLabel: "Sentence",
    placeholder: "Terminals, parted by spaces",
    value: state.sentence,
  });
  const method = choice("Method", METHODS, state.method, update);
  function update() {
    remember({ rules: rules.value, sentence: sentence.value, method: method.value });
    pane.refresh();
  }
  rules.oninput = sentence.oninput = update;
  root.append(element("section", {}, box("bar", method, "Sentence", sentence), rules), pane.root);
  pane.refresh();
}
