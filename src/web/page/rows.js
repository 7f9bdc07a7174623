// Tables and listings. Only the rows in view exist as elements, so their number does not matter.

import { LINE_HEIGHT, box, element } from "./dom.js";
import { pointAt, pointedLine } from "./state.js";

/** @typedef {{cells: string[], line?: number, kind?: string}} Row */

const WIDEST_COLUMN = 70;

export class Rows {
  window = box("");
  root = element("div", { className: "rows", tabIndex: 0 });
  current = -1;

  /**
   * @param {Row[]} rows
   * @param {string[]} columns none for a listing
   * @param {number} widestFirst in characters, for the first column
   */
  constructor(rows, columns = [], widestFirst = WIDEST_COLUMN) {
    this.rows = rows;
    const widest = (/** @type {string} */ name, /** @type {number} */ column) =>
      rows.reduce((most, row) => Math.max(most, row.cells[column].length), name.length);
    const limit = (/** @type {number} */ column) => (column === 0 ? widestFirst : WIDEST_COLUMN);
    this.widths = columns.map((name, column) => Math.min(widest(name, column), limit(column)) + 2).slice(0, -1);
    if (columns.length > 0) this.root.append(this.draw({ cells: columns, kind: "head" }, NaN));
    this.root.append(this.window);
    this.window.style.height = `${rows.length * LINE_HEIGHT}px`;
    this.root.onscroll = () => this.paint();
    this.window.onmousemove = (event) => this.point(this.indexAt(event));
    this.root.onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) {
        event.preventDefault();
        this.select(Math.max(0, Math.min(rows.length - 1, this.current + step)));
        this.point(this.current);
      }
    };
    new ResizeObserver(() => this.paint()).observe(this.root);
  }

  /** @param {MouseEvent} event */
  indexAt(event) {
    return Math.floor((event.clientY - this.window.getBoundingClientRect().top) / LINE_HEIGHT);
  }

  /** @param {number} index */
  point(index) {
    pointAt(this.rows[index]?.line ?? 0, this.root);
  }

  /** @param {number} index */
  select(index) {
    this.current = index;
    this.reveal(index);
  }

  /** @param {number} index */
  reveal(index) {
    const top = index * LINE_HEIGHT - this.root.scrollTop;
    if (index >= 0 && (top < 0 || top > this.root.clientHeight - 3 * LINE_HEIGHT)) {
      this.root.scrollTop += top - this.root.clientHeight / 3;
    }
    this.paint();
  }

  /** @type {import("./state.js").Light} */
  light(line, origin) {
    this.reveal(line > 0 && origin && origin !== this.root ? this.rows.findIndex((row) => row.line === line) : -1);
  }

  paint() {
    const first = Math.floor(this.root.scrollTop / LINE_HEIGHT);
    const shown = this.rows.slice(first, first + this.root.clientHeight / LINE_HEIGHT + 2);
    this.window.style.paddingTop = `${first * LINE_HEIGHT}px`;
    this.window.replaceChildren(...shown.map((row, index) => this.draw(row, first + index)));
  }

  /** @type {(row: Row, index: number) => HTMLElement} */
  draw({ cells, line, kind = "" }, index) {
    const spans = cells.map((cell, column) => {
      const span = element("span", { className: /^(s\d+|r\d+|acc)\/|->.* \/ .*->/.test(cell) ? "conflict" : "" }, cell);
      if (column < this.widths.length) Object.assign(span, { title: cell }).style.width = `${this.widths[column]}ch`;
      return span;
    });
    return box(
      `row ${kind} ${index === this.current ? "current" : line && line === pointedLine ? "lit" : ""}`,
      ...spans,
    );
  }
}

/** @type {(value: unknown) => string} */
const cellText = (value) => (Array.isArray(value) ? value.join(" ") || "ε" : String(value ?? ""));

/** @type {(one: string, other: string) => number} */
const endMarkerLast = (one, other) => Number(one === "#") - Number(other === "#");

/**
 * One row for each object. The fields of an inner object become columns too, in a group of their own.
 * @param {Record<string, any>[]} objects
 */
export function table(objects) {
  const isGroup = (/** @type {unknown} */ value) => value instanceof Object && !Array.isArray(value);
  const columns = Object.keys(objects[0] ?? {})
    .filter((field) => field !== "line" || "column" in objects[0])
    .flatMap((field) => {
      const inner = isGroup(objects[0][field])
        ? [...new Set(objects.flatMap((each) => Object.keys(each[field] ?? {})))].sort(endMarkerLast)
        : [];
      return isGroup(objects[0][field])
        ? inner.map((name) => ({ field, name, isInner: true }))
        : [{ field, name: field, isInner: false }];
    });
  const own = (/** @type {any} */ group, /** @type {string} */ name) =>
    Object.hasOwn(group, name) ? group[name] : null;
  const rows = objects.map((each) => ({
    cells: columns.map(({ field, name, isInner }) => cellText(isInner ? own(each[field] ?? {}, name) : each[field])),
    line: each.line,
  }));
  return new Rows(rows, columns.length > 1 ? columns.map(({ name }) => name) : []);
}

/**
 * The registers matter most here, so the functions become headings, and the few long lines of code are cut short.
 * @param {string} text
 */
export function registers(text) {
  const WIDEST_CODE = 28;
  /** @type {Record<string, any>[]} */
  const notes = JSON.parse(text);
  const columns = ["code", "registers", "rvalue", "avalue"].filter((name) => name in (notes[0] ?? {}));
  const rows = notes.flatMap((note, index) => {
    const row = { cells: columns.map((name) => cellText(note[name])), line: note.line };
    const heading = { cells: columns.map(() => "").with(0, note.function), kind: "title" };
    return note.function === notes[index - 1]?.function ? [row] : [heading, row];
  });
  return new Rows(rows, columns, WIDEST_CODE);
}

/** @type {(text: string) => string[]} */
const linesOf = (text) => text.trimEnd().replaceAll("\t", "    ").split("\n");

/** @param {string} text */
export const plain = (text) => new Rows(linesOf(text).map((line) => ({ cells: [line] })));

/**
 * Generated code, which names the source line of what follows in a comment.
 * @param {string} text
 */
export function listing(text) {
  let line = 0;
  const rows = linesOf(text).map((code) => {
    line = code === "" ? 0 : Number(/^ *[#;] line (\d+):/.exec(code)?.[1] ?? line);
    return { cells: [code], line, kind: /^ *[#;]/.test(code) ? "comment" : /^\S+:/.test(code) ? "title" : "" };
  });
  return new Rows(rows);
}

/** @type {(text: string, answer: import("./api.js").Answer) => Rows} */
export function diff(text, { lines = [] }) {
  /** @type {Record<string, string>} */
  const kinds = { "+": "added", "-": "removed", "=": "title", "@": "comment" };
  const rows = linesOf(text || "No pass changed anything at this level.");
  return new Rows(rows.map((row, index) => ({ cells: [row], line: lines[index], kind: kinds[row[0]] })));
}
