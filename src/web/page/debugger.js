// Steps through MIPS code, forwards and back. The compiler runs the program anew up to each step, so all that is kept
// here is the number of that step.

import { ask } from "./api.js";
import { box, button, element, message } from "./dom.js";
import { marks, toggle } from "./marks.js";
import { Memory } from "./memory.js";
import { errorsOf } from "./pane.js";
import { Rows, listing } from "./rows.js";
import { inputArea } from "./running.js";
import { program, state } from "./state.js";

/** @typedef {{line: number, cost: number}} Cost */
/** @typedef {{move?: string, by?: number}} Move */

/** Each button's label, what it does, and its tooltip. @type {[string, Move, string][]} */
const MOVES = [
  ["Restart", { by: -Infinity }, "Go back to the start"],
  ["Back", { by: -1 }, "Undo one instruction"],
  ["Step", { by: 1 }, "Run one instruction"],
  ["Over", { move: "over" }, "Run one instruction, with the whole of a call that it makes"],
  ["Out", { move: "out" }, "Run until this function has returned"],
  ["Line back", { move: "previous-line" }, "Go back to where a source line last began"],
  ["Line", { move: "next-line" }, "Run until a source line begins"],
  ["Run back", { move: "run-back" }, "Go back to the last breakpoint"],
  ["Run on", { move: "run-on" }, "Run to the next breakpoint"],
];

/** @type {(title: string, content: HTMLElement) => HTMLElement} */
const titled = (title, content) => box("stacked", element("small", {}, title), content);

const byLine = (/** @type {Cost[]} */ costs) => new Map(costs.map(({ line, cost }) => [line, cost]));

/** The assembly, with a margin for its breakpoints and its costs. Row 0 is line 1. */
class Code extends Rows {
  /** @type {Set<number>} */
  breakpoints = new Set();
  /** @type {Map<number, number>} */
  costs = new Map();

  /** @param {string} text */
  constructor(text) {
    super(listing(text).rows);
    this.text = text;
    this.root.ariaLabel = "Assembly";
    this.window.onclick = (event) => this.toggle(this.indexAt(event));
    this.root.addEventListener("keydown", (event) => event.key === "F9" && this.toggle(this.current));
  }

  /** A label or a comment passes it on to the next instruction. @param {number} index */
  toggle(index) {
    const found = this.rows.findIndex((row, each) => each >= index && /^\s+[a-z]/.test(row.cells[0]));
    if (found >= 0) toggle(this.breakpoints, found + 1);
    this.paint();
  }

  /** @type {Rows["draw"]} */
  draw(row, index) {
    const drawn = super.draw(row, index);
    const className = this.breakpoints.has(index + 1) ? "margin breakpoint" : "margin";
    drawn.prepend(element("span", { className }, String(this.costs.get(index + 1) ?? "")));
    return drawn;
  }
}

export class Debugger {
  steps = 0;
  /** The moves that have been asked for, each of which starts where the one before ends. */
  queue = Promise.resolve();
  code = new Code("");
  memory = new Memory();
  status = message("");
  output = element("pre", { ariaLabel: "Output", tabIndex: 0 });
  views = box("debugged", this.memory.root);
  bar = box(
    "bar moves",
    ...MOVES.map(([label, move, title]) =>
      Object.assign(
        button(label, () => this.go(move)),
        { title },
      ),
    ),
  );
  input = inputArea(() => this.refresh());
  console = box("console", titled("Input", this.input), titled("Output", this.output));
  root = box("stacked debugger", this.bar, this.status, this.views, this.console);

  constructor() {
    new ResizeObserver(() => {
      // It has no size once it is hidden, or its pane shows something else.
      if (this.root.clientWidth > 0) marks.owner = this;
      else if (marks.owner === this) marks.owner = undefined;
      marks.redraw();
    }).observe(this.root);
  }

  refresh() {
    return this.go({});
  }

  /** @param {Move} move */
  go(move) {
    return (this.queue = this.queue.then(() => this.load(move)));
  }

  /** @param {Move} move */
  async load({ move, by }) {
    const asked = program();
    this.views.ariaBusy = "true";
    const answer = await ask("debug", {
      ...asked,
      input: state.input,
      steps: Math.max(0, this.steps + (by ?? 0)),
      move,
      breakpoints: [...marks.breakpoints],
      code_breakpoints: [...this.code.breakpoints],
    });
    this.views.ariaBusy = "false";
    this.views.classList.toggle("stale", !answer.result);
    if (!answer.result) {
      const [error = message("This is code for another machine.", "error")] = errorsOf(answer);
      Object.assign(marks, { line: 0, costs: new Map() }).redraw();
      return this.say(error);
    }

    const { steps, end, errors, line, code, code_line, costs, code_costs } = answer.result;
    const isMove = move !== undefined || by !== undefined;
    // An edit may end the program early for a moment, which should not lose the place.
    if (isMove || steps > this.steps) this.steps = steps;
    const total = code_costs.reduce((/** @type {number} */ sum, /** @type {Cost} */ each) => sum + each.cost, 0);
    const hint = steps === 0 ? "; click a line's number for a breakpoint" : "";
    const isFault = errors || end?.startsWith("run-time error");
    this.say(message(`step ${steps}, cost ${total}${hint}${end ? `: ${errors || end}` : ""}`, isFault ? "error" : ""));
    this.output.textContent = answer.text;
    this.output.scrollTop = this.output.scrollHeight;
    this.showCode(code, code_line, byLine(code_costs));
    // What the run-time library keeps is no part of the user's program.
    const data = answer.result.data.filter((/** @type {any} */ { name }) => code === null || !name?.startsWith("rt."));
    this.memory.show({ ...answer.result, data }, code ?? asked.text, code !== null && asked.level !== "0");
    Object.assign(marks, { line, costs: byLine(costs) }).redraw(isMove);
  }

  /** @param {HTMLElement} status */
  say(status) {
    this.status.className = status.className;
    this.status.textContent = status.textContent?.trim() ?? "";
  }

  /**
   * @param {string | null} text none if the editor has the assembly itself
   * @param {number} line
   * @param {Map<number, number>} costs
   */
  showCode(text, line, costs) {
    if (text !== this.code.text) {
      this.code.root.remove();
      this.code = new Code(text ?? "");
      if (text !== null) this.views.prepend(this.code.root);
    }
    this.code.costs = costs;
    this.code.select(line - 1);
  }

  /** @type {import("./state.js").Light} */
  light() {
    // The listing stays with the instruction that runs next, wherever the pointer goes.
    this.code.paint();
  }
}
