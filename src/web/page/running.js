// Runs the program, to its end or one instruction at a time.

import { ask, oneAtATime } from "./api.js";
import { box, button, choice, element, message } from "./dom.js";
import { errorsOf } from "./pane.js";
import { listing } from "./rows.js";
import { pointAt, program, remember, state } from "./state.js";

/** @typedef {{start: number, procedure: string | null, cells: {address: number, name: string | null, value: number}[]}} Frame */

export const runRequest = () => ({ ...program(), input: state.input, engine: state.engine });

/** @param {() => void} onEdit */
export function inputArea(onEdit) {
  const area = element("textarea", {
    className: "input",
    rows: 2,
    ariaLabel: "Input",
    placeholder: "The program's input",
    value: state.input,
  });
  area.oninput = () => {
    remember({ input: area.value });
    onEdit();
  };
  return area;
}

export class Runner {
  result = box("stacked", message("Press Run, or Ctrl+Enter."));
  stopper = new AbortController();
  stop = Object.assign(
    button("Stop", () => this.stopper.abort()),
    { disabled: true },
  );
  run = oneAtATime(async () => {
    this.result.replaceChildren(message("Running…"));
    [this.stopper, this.stop.disabled] = [new AbortController(), false];
    const answer = await ask("run", runRequest(), this.stopper.signal);
    this.stop.disabled = true;
    if (!answer.result) return this.result.replaceChildren(...errorsOf(answer));
    const { status, fault, statistics } = answer.result;
    this.result.replaceChildren(
      element("pre", { className: "printed", ariaLabel: "Output", tabIndex: 0 }, answer.text ?? ""),
      fault ? message(fault, "error") : message(`Ended with status ${status}.`),
      element("pre", { ariaLabel: "Cost" }, statistics ?? ""),
    );
  });
  engines = [
    ["pcode", "P-code machine"],
    ["mips", "MIPS simulator"],
    ["llvm", "LLVM IR machine"],
    ["stack", "Stack machine"],
  ];
  bar = box(
    "bar",
    button("Run", this.run, "run"),
    this.stop,
    choice("Machine", this.engines, state.engine, (engine) => remember({ engine })),
  );
  root = box(
    "stacked",
    this.bar,
    inputArea(() => {}),
    this.result,
  );
}

/** The server runs the program again up to each step, so going back is as easy as going on. */
export class Machine {
  steps = 0;
  code = listing("");
  frames = element("div", { className: "frames", tabIndex: 0, ariaLabel: "Frames" });
  output = element("pre", { className: "printed short", ariaLabel: "Output" });
  status = element("span", { role: "status" });
  views = box("beside");
  show = oneAtATime(async () => {
    const answer = await ask("snapshot", { ...runRequest(), steps: this.steps });
    if (!answer.result) return this.frames.replaceChildren(...errorsOf(answer));
    const { steps, address, line, end, frames } = answer.result;
    if (end) this.steps = Math.min(this.steps, steps);
    this.status.textContent = end ? `step ${steps}: ${end}` : `step ${steps}`;
    this.output.textContent = answer.text;
    this.frames.replaceChildren(...frames.map((/** @type {Frame} */ frame) => drawFrame(frame, frames)));
    this.code.select(this.code.rows.findIndex(({ cells }) => parseInt(cells[0]) === address));
    if (this.root.contains(document.activeElement)) pointAt(line, this.code.root);
  });
  moves = Object.entries({ Restart: -Infinity, Back: -1, Step: 1, "+10": 10, "+1000": 1000 });
  bar = box("bar", ...this.moves.map(([label, count]) => button(label, () => this.move(count))), this.status);
  root = box("stacked", this.bar, inputArea(this.show), this.views, this.output);

  /** @param {number} count */
  move(count) {
    this.steps = Math.max(0, this.steps + count);
    this.show();
  }

  async refresh() {
    this.code = listing((await ask("show", { ...program(), target: "pcode" })).text ?? "");
    this.views.replaceChildren(this.code.root, this.frames);
    await this.show();
  }

  /** @type {import("./state.js").Light} */
  light(line, origin) {
    this.code.light(line, origin);
  }
}

/** @type {(frame: Frame, all: Frame[]) => HTMLElement} */
function drawFrame({ start, procedure, cells }, all) {
  const rows = cells.map(({ address, name, value }) => {
    const linked = start > 0 && address < start + 2 ? all.find((frame) => frame.start === value) : undefined;
    const texts = [String(address), name ?? "", linked ? `${value} → ${linked.procedure ?? "program"}` : String(value)];
    return element("tr", {}, ...texts.map((text) => element("td", {}, text)));
  });
  return element("table", {}, element("caption", {}, procedure ?? "program"), ...rows.toReversed());
}
