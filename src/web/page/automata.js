// The automata tab: a regular expression or a scanner's rules, and what `coursec automaton` shows of them.

import { ask, oneAtATime } from "./api.js";
import { box, choice, element } from "./dom.js";
import { Notes, field } from "./fields.js";
import { Pane, errorsOf } from "./pane.js";
import { drawing } from "./picture.js";
import { plain } from "./rows.js";
import { sideBySide } from "./splitter.js";
import { remember, state } from "./state.js";

/** @typedef {import("./pane.js").Stage} Stage */

const patterns = () =>
  state.patterns === "scanner"
    ? { rules: state.scanner, input: state.scannerInput }
    : { regex: state.regex, input: state.regexInput };

/** An automaton's picture, above its table. */
class PictureAndTable {
  root = box("stacked");

  /** @param {() => object} request */
  constructor(request) {
    this.refresh = oneAtATime(async () => {
      const listing = await ask("automaton", { ...request(), format: "text" });
      const isFaulty = listing.notes?.some((note) => note.severity === "error") ?? false;
      // While a pattern is being typed it is mostly wrong, so the last good view stays.
      this.root.classList.toggle("stale", isFaulty);
      if (isFaulty) return;
      if (listing.text === null) return this.root.replaceChildren(...errorsOf(listing));
      const picture = await ask("automaton", { ...request(), format: "svg" });
      const drawn = picture.text === null ? errorsOf(picture) : [drawing(picture.text).root];
      this.root.replaceChildren(...drawn, box("stacked below", plain(listing.text).root));
    });
  }
}

/** @type {(title: string, show: string) => Stage} */
function construction(title, show) {
  const request = () => ({ ...patterns(), show });
  return {
    title,
    route: "automaton",
    request,
    format: "svg",
    saveAs: "svg",
    start: () => new PictureAndTable(request),
  };
}

/** @type {Record<string, Stage>} */
const VIEWS = {
  nfa: construction("NFA, by Thompson's construction", "nfa"),
  dfa: construction("DFA, by the subset construction", "dfa"),
  minimal: construction("Minimal DFA", "minimal"),
  steps: {
    title: "Run on the input",
    route: "automaton",
    request: () => ({ ...patterns(), show: "steps" }),
    format: "text",
    saveAs: "csv",
    draw: plain,
  },
};

const KINDS = [
  ["regex", "A regular expression"],
  ["scanner", "A Flex file, or token rules"],
];

/** @param {HTMLElement} root */
export function startAutomataTab(root) {
  const pane = new Pane("Automaton", VIEWS, state.automatonView, (automatonView) => remember({ automatonView }));
  const notes = new Notes("automaton", () => ({ ...patterns(), show: "steps", input: "" }));
  const forRegex = [
    field("textarea", "regex", { className: "body", ariaLabel: "Regular expression" }, update),
    field("textarea", "regexInput", { ariaLabel: "Text to match", rows: 2 }, update),
  ];
  const forScanner = [
    field("textarea", "scanner", { className: "body", ariaLabel: "Scanner", wrap: "off" }, update),
    field("textarea", "scannerInput", { ariaLabel: "Text to scan", rows: 4 }, update),
  ];
  function update() {
    for (const each of forRegex) each.hidden = state.patterns === "scanner";
    for (const each of forScanner) each.hidden = state.patterns !== "scanner";
    pane.refresh();
    notes.refresh();
  }
  const kind = choice("Patterns", KINDS, state.patterns, (chosen) => {
    remember({ patterns: chosen });
    update();
  });
  const editors = [box("bar", kind), forRegex[0], forScanner[0], notes.root];
  sideBySide(root, element("section", {}, ...editors, box("bar", "Input"), forRegex[1], forScanner[1]), pane.root);
  update();
}
