// Asks the compiler.

import { carry } from "./carrier.js";

/**
 * @typedef {object} Diagnostic
 * @property {number} [line]
 * @property {number} column
 * @property {number} end_line
 * @property {number} end_column
 * @property {string} severity
 * @property {string} message
 * @property {string} [help]
 */

/**
 * docs/page.md says which route gives what.
 * @typedef {object} Answer
 * @property {string | null} text
 * @property {Diagnostic[]} diagnostics
 * @property {Diagnostic[]} [notes]
 * @property {any} [result]
 * @property {number} [total]
 * @property {number[]} [lines]
 * @property {string | null} [language]
 * @property {string | null} [extension]
 */

/**
 * A failure of any kind comes back as a diagnostic.
 * @type {(route: string, request: object, signal?: AbortSignal) => Promise<Answer>}
 */
export async function ask(route, request, signal) {
  const answer = /** @type {any} */ (await carry(route, request, signal));
  return { text: null, diagnostics: [{ severity: "error", message: answer.failure }], ...answer };
}

/** @type {(diagnostic: Diagnostic) => string} */
export function describe({ line, column, end_line, end_column, message, help }) {
  // One that is about the whole text has an empty place at its start.
  const hasPlace = line && !(end_line === 1 && end_column === 1);
  return `${hasPlace ? `${line}:${column}: ` : ""}${message}${help ? ` (${help})` : ""}`;
}

/**
 * Makes a function that starts `task`, one run at a time. Calls during a run lead to one more run after it.
 * @type {(task: () => Promise<void>) => () => Promise<void>}
 */
export function oneAtATime(task) {
  /** @type {Promise<void> | undefined} */
  let running;
  let isWanted = false;
  const drain = async () => {
    while (isWanted) {
      isWanted = false;
      await task();
    }
  };
  return () => {
    isWanted = true;
    return (running ??= drain().finally(() => (running = undefined)));
  };
}
