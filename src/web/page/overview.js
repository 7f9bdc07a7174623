// A grammar at a glance: its numbered rules, its sets, its table and its conflicts.

import { ask, oneAtATime } from "./api.js";
import { LINE_HEIGHT, box, element, message } from "./dom.js";
import { errorsOf } from "./pane.js";
import { plain, table } from "./rows.js";

/** A longer table scrolls within its card. */
const MOST_ROWS = 16;
const ROOM_FOR_SCROLL_BAR = 16;

/** @type {(title: string, content: HTMLElement[]) => HTMLElement} */
const card = (title, content) => box("card", element("h2", {}, title), ...content);

/** @type {(rows: import("./rows.js").Rows) => HTMLElement} */
function sized({ root, rows, widths }) {
  const heading = widths.length > 0 ? 1 : 0;
  root.style.height = `${(Math.min(rows.length, MOST_ROWS) + heading) * LINE_HEIGHT + ROOM_FOR_SCROLL_BAR}px`;
  return root;
}

/** @type {(first: Record<string, string[]>, follow: Record<string, string[]>) => object[]} */
const setRows = (first, follow) =>
  Object.keys(first).map((name) => ({
    nonterminal: name,
    FIRST: first[name].join(" "),
    FOLLOW: follow[name].join(" "),
  }));

export class Overview {
  root = box("overview");

  /** @param {() => object} request */
  constructor(request) {
    this.refresh = oneAtATime(async () => {
      // All the parts must be of one grammar, even if it is edited while they come.
      const grammar = request();
      /** @type {(show: string, format: string) => Promise<import("./api.js").Answer>} */
      const view = (show, format) => ask("grammar", { ...grammar, show, format });
      const [rules, first, follow] = [
        await view("rules", "text"),
        await view("first", "json"),
        await view("follow", "json"),
      ];
      // While the rules are being typed they are mostly wrong, so the last good view stays.
      this.root.classList.toggle("stale", rules.text === null);
      if (rules.text === null || first.text === null || follow.text === null) return;
      const [actions, conflicts] = [await view("table", "json"), await view("conflicts", "text")];
      const verdict = conflicts.diagnostics.length > 0 ? errorsOf(conflicts) : [message("This method has none.")];
      const sets = table(setRows(JSON.parse(first.text), JSON.parse(follow.text)));
      const entries = actions.text === null ? errorsOf(actions) : [sized(table(JSON.parse(actions.text)))];
      this.root.replaceChildren(
        box("cards", card("Rules", [sized(plain(rules.text))]), card("FIRST and FOLLOW", [sized(sets)])),
        box("cards", card("Table", entries), card("Conflicts", [...verdict, element("pre", {}, conflicts.text ?? "")])),
      );
    });
  }
}
