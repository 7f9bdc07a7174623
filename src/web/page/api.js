// Asks the server.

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

/** @typedef {{text: string | null, diagnostics: Diagnostic[], notes?: Diagnostic[], result?: any, total?: number}} Answer */

/**
 * A failure of any kind comes back as a diagnostic.
 * @type {(route: string, request: object) => Promise<Answer>}
 */
export async function ask(route, request) {
  let answer;
  try {
    const response = await fetch(`api/${route}`, { method: "POST", body: JSON.stringify(request) });
    answer = response.ok ? await response.json() : { failure: await response.text() };
  } catch {
    answer = { failure: "the server does not answer; start `coursec serve` again" };
  }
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
