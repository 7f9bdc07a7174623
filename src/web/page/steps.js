// A parse, step by step, with the stacks of states and of symbols.

import { ask, oneAtATime } from "./api.js";
import { box, button, element, message } from "./dom.js";
import { errorsOf } from "./pane.js";
import { Rows } from "./rows.js";

/** @typedef {{step: number, states: string, symbols: string, input: string, action: string, line: number}} Step */

export class Steps {
  slider = element("input", {
    type: "range",
    min: "0",
    value: "0",
    ariaLabel: "Step",
    oninput: () => this.go(this.slider.valueAsNumber),
  });
  counter = element("span");
  stacks = box("stacks");
  rest = message("");
  list = box("stacked");
  bar = box(
    "bar",
    button("Back", () => this.go(this.position - 1)),
    button("Forward", () => this.go(this.position + 1)),
    this.slider,
    this.counter,
  );
  root = box("stacked", this.bar, this.stacks, this.rest, this.list);
  /** The steps that have been fetched, from step `from` on. @type {Step[]} */
  steps = [];
  rows = new Rows([]);
  from = 0;
  total = 0;
  position = 0;

  /**
   * @param {string} route
   * @param {() => object} request
   */
  constructor(route, request) {
    this.refresh = oneAtATime(async () => {
      const from = route === "steps" ? Math.max(0, this.position - 500) : 0;
      const answer = await ask(route, { ...request(), format: "json", from });
      this.steps = JSON.parse(answer.text ?? "[]");
      [this.from, this.total] = [from, answer.total ?? this.steps.length];
      this.rows = new Rows(
        this.steps.map(({ step, action, line }) => ({
          cells: [String(step), action],
          line: route === "steps" ? line : 0,
        })),
        ["step", "action"],
      );
      this.list.replaceChildren(...errorsOf(answer), this.rows.root);
      this.slider.max = String(this.total - 1);
      this.go(this.position);
    });
  }

  /** @param {number} position */
  go(position) {
    this.position = Math.max(0, Math.min(position, this.total - 1));
    this.slider.value = String(this.position);
    this.counter.textContent = `${Math.min(this.position + 1, this.total)} of ${this.total}`;
    const step = this.steps[this.position - this.from];
    if (!step) return void (this.total > 0 ? this.refresh() : this.stacks.replaceChildren());
    const states = step.states.split(" ");
    this.stacks.replaceChildren(
      ...step.symbols.split(" ").map((symbol, index) => box("", symbol, element("small", {}, states[index] ?? ""))),
    );
    this.rest.textContent = `Input: ${step.input.length > 90 ? `${step.input.slice(0, 90)} …` : step.input}`;
    this.rows.select(this.position - this.from);
    if (this.root.contains(document.activeElement)) this.rows.point(this.position - this.from);
  }

  /** @type {import("./state.js").Light} */
  light(line, origin) {
    this.rows.light(line, origin);
  }
}
