// The fields of the workbench's tabs, which keep their text in the page's state.

import { ask, describe, oneAtATime } from "./api.js";
import { box, element, message } from "./dom.js";
import { remember, state } from "./state.js";

/** @typedef {{[Key in keyof typeof state]: (typeof state)[Key] extends string ? Key : never}[keyof typeof state]} TextKey */

/**
 * @template {"input" | "textarea"} Tag
 * @param {Tag} tag
 * @param {TextKey} key
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {() => void} onChange
 */
export function field(tag, key, properties, onChange) {
  const made = element(tag, properties);
  Object.assign(made, { value: state[key], spellcheck: false });
  made.oninput = () => {
    remember({ [key]: made.value });
    onChange();
  };
  return made;
}

/** What the reader has to say of the rules: its errors, its warnings, and what it has guessed. */
export class Notes {
  root = box("problems");

  /**
   * @param {string} route
   * @param {() => object} request
   */
  constructor(route, request) {
    this.refresh = oneAtATime(async () => {
      const { notes = [] } = await ask(route, request());
      this.root.replaceChildren(...notes.map((note) => message(describe(note), note.severity)));
    });
  }
}
