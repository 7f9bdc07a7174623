// Puts the page together: the tabs, the tools, the editor and the panes.

import { ask, oneAtATime } from "./api.js";
import { startAutomataTab } from "./automata.js";
import { button, choice, download, element } from "./dom.js";
import { Editor } from "./editor.js";
import { startGrammarTab } from "./grammar.js";
import { Pane } from "./pane.js";
import { STAGES } from "./stages.js";
import { program, remember, state } from "./state.js";

/** @typedef {{name: string, text: string}} File */
/** @type {{languages: string[], language: string | null, examples: File[], file: File | null}} */
const start = await (await fetch("api/start")).json();

const TYPING_PAUSE = 150;
const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

let timer = 0;
const editor = new Editor((text) => {
  remember({ text });
  clearTimeout(timer);
  timer = setTimeout(compile, TYPING_PAUSE);
});
const panes = ["First", "Second"].map(
  (which, index) =>
    new Pane(`${which} stage`, STAGES, state.panes[index], (name) =>
      remember({ panes: state.panes.with(index, name) }),
    ),
);
const check = oneAtATime(async () => {
  const request = program();
  editor.annotate(request.text, await ask("check", request));
});

function compile() {
  check();
  panes.forEach((pane) => pane.refresh());
}

/** @param {Partial<typeof state>} changes */
function change(changes) {
  remember(changes);
  compile();
}

/** The text that was last opened or saved, and so can be replaced without asking. */
let safeText = start.file?.text;

/** @type {(file: File) => boolean} */
function mayReplace({ name, text }) {
  const isSafe = ["", text, safeText, state.served, ...start.examples.map((each) => each.text)].includes(state.text);
  return isSafe || confirm(`Replace the text in the editor, which is not saved, with ${name}?`);
}

/** @type {(file: File, language?: string) => void} */
function open({ name, text }, language = "") {
  if (!mayReplace({ name, text })) return;
  editor.set(text);
  safeText = editor.area.value;
  languages.value = language;
  panes.forEach((pane) => pane.forget());
  change({ name, text: safeText, language });
}

function save() {
  safeText = state.text;
  download(state.name, state.text);
}

/** @type {(bytes: ArrayBuffer) => Promise<string>} */
async function decode(bytes) {
  const { text, diagnostics } = await ask("decode", { bytes: [...new Uint8Array(bytes)] });
  if (text === null) editor.annotate(state.text, { text, diagnostics });
  return text ?? Promise.reject(new Error(diagnostics[0].message));
}

const picker = element("input", { type: "file", hidden: true });
picker.onchange = async () => {
  const [file] = picker.files ?? [];
  if (file) open({ name: file.name, text: await decode(await file.arrayBuffer()) });
  picker.value = "";
};
const examples = choice(
  "Examples",
  [["", "Examples"], ...start.examples.map(({ name }, index) => [String(index), name])],
  "",
  (index) => {
    examples.value = "";
    open(start.examples[Number(index)]);
  },
);
const languages = choice(
  "Language",
  [["", "Detect the language"], ...start.languages.map((name) => [name, name])],
  state.language,
  (language) => change({ language }),
);
const levels = choice(
  "Level",
  ["0", "1", "2"].map((level) => [level, `-O${level}`]),
  state.level,
  (level) => change({ level }),
);
const twoPanes = button("Two panes", () => arrange({ twoPanes: !state.twoPanes }));

/** @param {Partial<typeof state>} changes */
function arrange(changes) {
  remember(changes);
  for (const tab of ["program", "grammar", "automata"]) {
    byId(tab).hidden = state.tab !== tab;
    byId(`show-${tab}`).ariaPressed = String(state.tab === tab);
    byId(`show-${tab}`).onclick = () => arrange({ tab });
  }
  // A tab is filled when it is first shown, since a large grammar takes a while.
  if (state.tab === "grammar" && !byId("grammar").firstElementChild) startGrammarTab(byId("grammar"));
  if (state.tab === "automata" && !byId("automata").firstElementChild) startAutomataTab(byId("automata"));
  byId("tools").hidden = state.tab !== "program";
  twoPanes.ariaPressed = String(state.twoPanes);
  panes[1].root.hidden = !state.twoPanes;
  document.documentElement.style.colorScheme = state.theme;
  compile();
}

byId("theme").onclick = () => {
  const isDark = state.theme ? state.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  arrange({ theme: isDark ? "light" : "dark" });
};
document.onkeydown = (event) => {
  const run = () => /** @type {HTMLElement | null} */ (document.querySelector("button.run"))?.click();
  const action = (event.ctrlKey || event.metaKey) && { s: save, o: () => picker.click(), Enter: run }[event.key];
  if (action) {
    event.preventDefault();
    action();
  }
};
byId("tools").append(
  examples,
  button("Open", () => picker.click()),
  button("Save", save),
  picker,
  languages,
  levels,
  twoPanes,
);
byId("program").append(editor.root, ...panes.map((pane) => pane.root));

editor.set(state.text);
// The server's file is opened only when it is new or has changed, so that a reload keeps the edits.
if (start.file && start.file.text !== state.served) {
  open(start.file, start.language ?? "");
  remember({ served: start.file.text, tab: "program" });
} else if (!state.name) {
  open(start.examples[0]);
}
arrange({});
