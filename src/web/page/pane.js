// A pane shows one stage, which the user chooses, and keeps it up to date.

import { ask, describe, oneAtATime } from "./api.js";
import { box, button, choice, download, element, message } from "./dom.js";
import { Picture } from "./picture.js";
import { lights, pointedLine } from "./state.js";

/** @typedef {{root: HTMLElement, light?: import("./state.js").Light, refresh?: () => Promise<void>}} View */

/**
 * @typedef {object} Stage
 * @property {string} title
 * @property {string} route
 * @property {() => object} request
 * @property {string} format what to ask for
 * @property {string} saveAs the format of a download, and its extension after a dot
 * @property {(text: string, answer: import("./api.js").Answer) => View} [draw] makes a view of the answer
 * @property {() => View} [start] or makes one that asks by itself
 */

/** @type {(answer: import("./api.js").Answer) => HTMLElement[]} */
export function errorsOf({ diagnostics }) {
  return diagnostics
    .filter((each) => each.severity === "error")
    .slice(0, 1)
    .map((each) => message(describe(each), "error"));
}

export class Pane {
  body = box("body");
  /** @type {View | undefined} */
  view;

  /**
   * @param {string} label
   * @param {Record<string, Stage>} stages
   * @param {string} chosen
   * @param {(name: string) => void} onChoose
   */
  constructor(label, stages, chosen, onChoose) {
    this.stages = stages;
    this.chosen = Object.hasOwn(stages, chosen) ? chosen : Object.keys(stages)[0];
    this.onChoose = onChoose;
    const titles = Object.entries(stages).map(([name, { title }]) => [name, title]);
    this.chooser = choice(label, titles, this.chosen, (name) => this.choose(name));
    this.root = element(
      "section",
      { ariaLabel: `${label} pane` },
      box(
        "bar",
        this.chooser,
        button("Download", () => this.save(), "last"),
      ),
      this.body,
    );
    this.update = oneAtATime(() => this.load());
    lights.push((line, origin) => this.view?.light?.(line, origin));
  }

  /** @param {string} name */
  choose(name) {
    if (!Object.hasOwn(this.stages, name)) return;
    [this.chosen, this.chooser.value, this.view] = [name, name, undefined];
    this.onChoose(name);
    this.refresh();
  }

  async refresh() {
    if (this.root.hidden) return;
    this.root.ariaBusy = "true";
    await this.update();
    this.root.ariaBusy = "false";
  }

  async load() {
    const { chosen, view: old } = this;
    const { route, request, format, draw, start } = this.stages[chosen];
    if (start) {
      this.view ??= start();
      if (!old) this.body.replaceChildren(this.view.root);
      return this.view.refresh?.();
    }
    const answer = await ask(route, { ...request(), format });
    if (chosen !== this.chosen) return;
    if (answer.text === null || !draw) {
      // While the text is being typed it is mostly wrong, so the last good view stays.
      this.body.querySelectorAll(":scope > .message").forEach((each) => each.remove());
      old?.root.classList.add("stale");
      return old ? this.body.prepend(...errorsOf(answer)) : this.body.replaceChildren(...errorsOf(answer));
    }
    const scrolled = old?.root.scrollTop ?? 0;
    this.view = draw(answer.text, answer);
    this.body.replaceChildren(...errorsOf(answer), this.view.root);
    this.view.root.scrollTop = scrolled;
    if (old instanceof Picture && this.view instanceof Picture) Object.assign(this.view, { view: old.view }).pan(0, 0);
    this.view.light?.(pointedLine);
  }

  /** For a different program, whose view should not start where the last one's was. */
  forget() {
    this.view = undefined;
  }

  async save() {
    const { chosen } = this;
    const { route, request, saveAs } = this.stages[chosen];
    const [format, extension = format] = saveAs.split(".");
    const answer = await ask(route, { ...request(), format });
    if (answer.text === null) this.body.prepend(...errorsOf(answer));
    else download(`${chosen}.${extension}`, answer.text);
  }
}
