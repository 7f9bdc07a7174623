// What a reload keeps, and the source line that is being pointed at.

const KEY = "coursec";

const defaults = {
  name: "",
  text: "",
  /** The text of the server's file when it was last put in the editor. */
  served: "",
  language: "",
  level: "1",
  input: "",
  engine: "pcode",
  tab: "program",
  theme: "",
  panes: ["ast", "mips"],
  twoPanes: true,
  /** For each tab that has been resized, how its sections share the width. @type {Record<string, number[]>} */
  shares: {},
  rules: "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n",
  sentence: "id + id * id",
  method: "lalr",
  grammarView: "overview",
  notation: "",
  empty: "",
  start: "",
  tokenRules: "",
  /** Whether the automata are for `regex` or for `scanner`. */
  patterns: "regex",
  regex: "(a|b)*abb",
  regexInput: "ababb",
  scanner: [
    "DIGIT  [0-9]",
    "%%",
    "if                      return IF;",
    "[a-z][a-z0-9]*          return NAME;",
    '{DIGIT}+("."{DIGIT}+)?  return NUMBER;',
    '"<"|"<="                return RELOP;',
    "[ \\t\\n]+                ;",
    "",
  ].join("\n"),
  scannerInput: "if iffy <= 3.14",
  automatonView: "dfa",
};

/** @returns {Partial<typeof defaults>} */
function stored() {
  try {
    // The tab's own copy comes first, so that two tabs do not take each other's text.
    return JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? "{}");
  } catch {
    return {};
  }
}

export const state = { ...defaults, ...stored() };

/** @param {Partial<typeof defaults>} changes */
export function remember(changes) {
  const json = JSON.stringify(Object.assign(state, changes));
  try {
    sessionStorage.setItem(KEY, json);
    localStorage.setItem(KEY, json);
    window.onbeforeunload = null;
  } catch {
    // The storage is full or forbidden, so the browser has to ask before the text is lost.
    window.onbeforeunload = (event) => event.preventDefault();
  }
}

/** A choice of language that is none: the compiler knows assembly by its name. */
export const ASSEMBLY = "assembly";

/** The fields by which a request describes the program. */
export function program() {
  const { name, text, language, level } = state;
  return language === ASSEMBLY ? { name: `${name}.s`, text, language: "", level } : { name, text, language, level };
}

/** @typedef {(line: number, origin?: Element) => void} Light `origin` is where the pointer is, which must not scroll. */

/** @type {Light[]} */
export const lights = [];
export let pointedLine = 0;

/** @type {Light} */
export function pointAt(line, origin) {
  if (line !== pointedLine) {
    pointedLine = line;
    lights.forEach((light) => light(line, origin));
  }
}
