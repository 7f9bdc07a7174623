// The grammar tab: rules and a sentence on one side, and what `coursec grammar` shows of them on the other.

import { box, choice, element } from "./dom.js";
import { Notes, field } from "./fields.js";
import { Overview } from "./overview.js";
import { Pane } from "./pane.js";
import { drawing } from "./picture.js";
import { plain, table } from "./rows.js";
import { sideBySide } from "./splitter.js";
import { remember, state } from "./state.js";
import { Steps } from "./steps.js";

/** @typedef {import("./pane.js").Stage} Stage */

function grammar() {
  const { rules, method, notation, empty, start } = state;
  return { rules, method, notation, empty, start, input: state.sentence, tokens: state.tokenRules };
}

/** @type {(title: string, show: string, format: string, draw: Stage["draw"]) => Stage} */
const view = (title, show, format, draw) => ({
  title,
  route: "grammar",
  request: () => ({ ...grammar(), show }),
  format,
  saveAs: format === "json" ? "csv" : format === "svg" ? "svg" : "text.txt",
  draw,
});

/** @type {(title: string, remove: string) => Stage} */
const without = (title, remove) => ({
  ...view(title, "transform", "text", plain),
  request: () => ({ ...grammar(), show: "transform", remove, steps: true }),
});

const steps = view("Parse of the sentence", "steps", "json", undefined);

/** @type {Record<string, Stage>} */
const VIEWS = {
  overview: { ...view("Sets, table and conflicts", "table", "json", undefined), start: () => new Overview(grammar) },
  rules: view("Numbered rules", "rules", "text", plain),
  first: view("FIRST sets", "first", "text", plain),
  follow: view("FOLLOW sets", "follow", "text", plain),
  automaton: view("Automaton", "states", "svg", drawing),
  states: view("Item sets", "states", "text", plain),
  table: view("Table", "table", "json", (text) => table(JSON.parse(text))),
  conflicts: view("Conflicts", "conflicts", "text", plain),
  ambiguities: view("Trees of the ambiguities", "conflicts", "svg", drawing),
  steps: { ...steps, start: () => new Steps("grammar", steps.request) },
  summary: view("Summary", "summary", "text", plain),
  "left-recursion": without("Without left recursion", "left-recursion"),
  "common-prefixes": without("Without common prefixes", "common-prefixes"),
  empty: without("Without empty rules", "empty"),
  unit: without("Without unit rules", "unit"),
  useless: without("Without useless symbols", "useless"),
};

const METHODS = [
  ["lr1", "LR(1)"],
  ["lalr", "LALR(1)"],
  ["slr", "SLR(1)"],
  ["lr0", "LR(0)"],
  ["ll1", "LL(1)"],
];

const NOTATIONS = [
  ["", "Notation"],
  ["words", "Words"],
  ["letters", "Letters"],
  ["ebnf", "EBNF"],
];

/** @param {HTMLElement} root */
export function startGrammarTab(root) {
  const pane = new Pane("View", VIEWS, state.grammarView, (grammarView) => remember({ grammarView }));
  const notes = new Notes("grammar", () => ({ ...grammar(), show: "rules" }));
  function update() {
    pane.refresh();
    notes.refresh();
  }
  /** @param {Partial<typeof state>} changes */
  function change(changes) {
    remember(changes);
    update();
  }
  const settings = box(
    "bar",
    choice("Method", METHODS, state.method, (method) => change({ method })),
    choice("Notation", NOTATIONS, state.notation, (notation) => change({ notation })),
    field("input", "empty", { ariaLabel: "Symbol for the empty string", placeholder: "Empty", size: 4 }, update),
    field("input", "start", { ariaLabel: "Start symbol", placeholder: "Start", size: 4 }, update),
  );
  const rules = field("textarea", "rules", { className: "body", ariaLabel: "Rules", wrap: "off" }, update);
  const sentence = field(
    "textarea",
    "sentence",
    { ariaLabel: "Sentence", placeholder: "Terminals parted by spaces, or with token rules any text", rows: 2 },
    update,
  );
  const tokenRules = field(
    "textarea",
    "tokenRules",
    { ariaLabel: "Token rules", placeholder: "A Flex file, or lines such as: id [a-z]+", rows: 8, wrap: "off" },
    update,
  );
  const scanner = element(
    "details",
    { open: state.tokenRules !== "" },
    element("summary", {}, "Token rules"),
    tokenRules,
  );
  sideBySide(
    root,
    element("section", {}, settings, rules, notes.root, box("bar", "Sentence"), sentence, scanner),
    pane.root,
  );
  update();
}
