// Puts the page together: the tabs, the tools, the editor and the panes.

import { ask, oneAtATime } from "./api.js";
import { startAutomataTab } from "./automata.js";
import { fetchStart } from "./carrier.js";
import { button, choice, download, element, message } from "./dom.js";
import { Editor } from "./editor.js";
import { startGrammarTab } from "./grammar.js";
import { makeLink, takeLink } from "./link.js";
import { Pane } from "./pane.js";
import { sideBySide } from "./splitter.js";
import { STAGES } from "./stages.js";
import { ASSEMBLY, program, remember, state } from "./state.js";

const TYPING_PAUSE = 150;
const DETECT = "Detect the language";
const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @typedef {{name: string, text: string}} File */
/** @typedef {{languages: string[], language: string | null, examples: File[], file: File | null, failure?: string}} Start */
const start = /** @type {Start} */ (await fetchStart());
if (start.failure) {
  byId("program").replaceChildren(message(start.failure, "error"));
  throw new Error(start.failure);
}

let timer = 0;
/** Whether the whole text has been replaced since it was last checked. */
let mayBeMisnamed = false;
const editor = new Editor((text, isAllNew) => {
  remember({ text });
  mayBeMisnamed ||= isAllNew;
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
  const [request, isAllNew] = [program(), mayBeMisnamed];
  mayBeMisnamed = false;
  const answer = await ask("check", request);
  editor.annotate(request.text, answer);
  const isDetected = answer.language && !state.language;
  languages.options[0].text = isDetected ? `Detected: ${answer.language}` : DETECT;
  if (isAllNew && isDetected && answer.diagnostics.length > 0) await rename(answer);
});

/**
 * The name of a file says what language it is in, but not what has been pasted over it.
 * @param {import("./api.js").Answer} underOldName
 */
async function rename(underOldName) {
  const { extension } = await ask("check", { ...program(), name: "" });
  if (!extension || extension === underOldName.extension) return;
  panes.forEach((pane) => pane.forget());
  change({ name: `pasted.${extension}` });
}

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

/** Returns whether the user let it. @type {(file: File, language?: string) => boolean} */
function open({ name, text }, language = "") {
  if (!mayReplace({ name, text })) return false;
  editor.set(text);
  safeText = editor.area.value;
  languages.value = language;
  panes.forEach((pane) => pane.forget());
  change({ name, text: safeText, language });
  return true;
}

/** Returns whether the page's address had a program. */
async function openLink() {
  const linked = await takeLink().catch(() => alert("This link is damaged, or was cut short."));
  if (!linked || !open(linked, linked.language)) return false;
  const { level, input, engine, twoPanes } = linked;
  levels.value = level;
  arrange({ level, input, engine, twoPanes, tab: "program" });
  panes.forEach((pane, index) => pane.choose(linked.panes[index]));
  return true;
}

async function share() {
  const address = await makeLink();
  try {
    await navigator.clipboard.writeText(address);
    link.textContent = "Copied";
    setTimeout(() => (link.textContent = "Link"), 2000);
  } catch {
    prompt("Copy this link:", address);
  }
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
  [["", DETECT], ...start.languages.map((name) => [name, name]), [ASSEMBLY, "MIPS assembly"]],
  state.language,
  (language) => change({ language }),
);
const levels = choice(
  "Level",
  ["0", "1", "2"].map((level) => [level, `-O${level}`]),
  state.level,
  (level) => change({ level }),
);
const link = Object.assign(button("Link", share), { title: "Copy a link to this program and these panes" });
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
  link,
  picker,
  languages,
  levels,
  twoPanes,
);
byId("program").replaceChildren();
sideBySide(byId("program"), editor.root, ...panes.map((pane) => pane.root));

editor.set(state.text);
window.onhashchange = openLink;
const isLinked = await openLink();
// The server's file is opened only when it is new or has changed, so that a reload keeps the edits.
if (start.file && start.file.text !== state.served) {
  if (!isLinked) open(start.file, start.language ?? "");
  remember({ served: start.file.text, tab: "program" });
} else if (!state.name && !isLinked) {
  open(start.examples[0]);
}
arrange({});
