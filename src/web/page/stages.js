// The stages that a pane can show for a program.

import { Debugger } from "./debugger.js";
import { drawing } from "./picture.js";
import { diff, listing, registers, table } from "./rows.js";
import { Machine, Runner, runRequest } from "./running.js";
import { program } from "./state.js";
import { Steps } from "./steps.js";
import { Tree } from "./tree.js";

/** @typedef {import("./pane.js").Stage} Stage */

/** @type {(title: string, stage: string, format: string, saveAs: string, draw: Stage["draw"]) => Stage} */
const dump = (title, stage, format, saveAs, draw) => ({
  title,
  route: "show",
  request: () => ({ ...program(), stage }),
  format,
  saveAs,
  draw,
});

/** @type {(title: string, stage: string) => Stage} */
const tabular = (title, stage) => dump(title, stage, "json", "text.txt", (text) => table(JSON.parse(text)));

/** @type {(title: string, stage: string) => Stage} */
const tree = (title, stage) => dump(title, stage, "json", "svg", (text) => new Tree(JSON.parse(text)));

/** @type {(title: string, target: string, extension: string) => Stage} */
const code = (title, target, extension) => ({
  ...dump(title, "", "text", `text.${extension}`, listing),
  request: () => ({ ...program(), target }),
});

/** @type {Record<string, Stage>} */
export const STAGES = {
  tokens: tabular("Tokens", "tokens"),
  steps: {
    title: "Parse steps",
    route: "steps",
    request: program,
    format: "json",
    saveAs: "csv",
    start: () => new Steps("steps", program),
  },
  reductions: tabular("Reductions", "reductions"),
  tree: tree("Parse tree", "tree"),
  ast: tree("Abstract syntax tree", "ast"),
  symbols: tabular("Symbols", "symbols"),
  functions: tabular("Functions", "functions"),
  hir: tree("Checked program (HIR)", "hir"),
  tac: tabular("Three-address code", "tac"),
  quads: tabular("Quadruples", "quads"),
  cfg: dump("Flow graph", "cfg", "svg", "svg", drawing),
  passes: { ...dump("What each pass changed", "passes", "text", "text.diff", diff), route: "passes" },
  registers: dump("Registers", "registers", "json", "text.txt", registers),
  pcode: code("P-code", "pcode", "pcode"),
  mips: code("MIPS", "mips", "s"),
  ppc: code("PowerPC", "ppc", "s"),
  llvm: code("LLVM IR", "llvm", "ll"),
  stack: code("Stack code", "stack", "stack"),
  run: {
    title: "Run",
    route: "run",
    request: runRequest,
    format: "text",
    saveAs: "text.txt",
    start: () => new Runner(),
  },
  machine: { ...code("Step the P-code machine", "pcode", "pcode"), start: () => new Machine() },
  debugger: { ...code("Step the MIPS code", "mips", "s"), start: () => new Debugger() },
};
