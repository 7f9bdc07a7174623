// A textarea over a coloured copy of the lines that are in view. The colours come from the compiler's own tokens.

import { describe } from "./api.js";
import { LINE_HEIGHT, box, button, element, message } from "./dom.js";
import { followEdit, marks, toggle } from "./marks.js";
import { lights, pointAt, pointedLine } from "./state.js";

/** @typedef {{class: string, text: string, line: number, column: number}} Token */

/** @type {(token: Token) => string} */
function colourOf(token) {
  if (/^\.?\d/.test(token.text)) return "number";
  if (/^["']/.test(token.text)) return "string";
  return /^\w/.test(token.text) && !/^(I|ID|IDEN\w+)$/.test(token.class) ? "keyword" : "plain";
}

export class Editor {
  area = element("textarea", { ariaLabel: "Source", spellcheck: false, wrap: "off", autocapitalize: "off" });
  painted = box("painted");
  problems = box("problems");
  root = element("section", {}, box("editor", this.painted, this.area), this.problems);
  /** @type {string[]} */
  lines = [];
  /** By a line's text, so that its colours stay while lines above it come and go. @type {Map<string, Token[]>} */
  tokens = new Map();
  /** @type {import("./api.js").Diagnostic[]} */
  diagnostics = [];

  /** @param {(text: string, isAllNew: boolean) => void} onEdit */
  constructor(onEdit) {
    const { area } = this;
    this.painted.ariaHidden = "true";
    let replacesAll = false;
    area.onbeforeinput = () => (replacesAll = area.selectionEnd - area.selectionStart === area.value.length);
    area.oninput = () => {
      const lines = area.value.split("\n");
      followEdit(this.lines, lines);
      this.lines = lines;
      this.paint();
      onEdit(area.value, replacesAll);
    };
    // The textarea covers all of it but the numbers of the lines.
    this.painted.onclick = ({ clientY }) =>
      this.toggleBreakpoint(
        Math.floor((clientY - area.getBoundingClientRect().top + area.scrollTop) / LINE_HEIGHT) + 1,
      );
    area.onscroll = () => this.paint();
    area.onmousemove = (event) => pointAt(Math.floor((event.offsetY + area.scrollTop) / LINE_HEIGHT) + 1, area);
    area.onkeyup = () => pointAt(this.lineOfCaret(), area);
    area.onkeydown = (event) => {
      if (event.key === "F9") this.toggleBreakpoint(this.lineOfCaret());
      if (event.key === "Enter" && !event.ctrlKey && !event.metaKey && !event.isComposing) {
        event.preventDefault();
        const indent = area.value
          .slice(0, area.selectionStart)
          .split("\n")
          .pop()
          ?.match(/^[ \t]*/);
        document.execCommand("insertText", false, `\n${indent}`);
      }
    };
    lights.push((line, origin) => this.reveal(origin === area ? 0 : line));
    marks.redraw = (follows) => this.reveal(follows ? marks.line : 0);
    new ResizeObserver(() => this.paint()).observe(area);
  }

  lineOfCaret() {
    return this.area.value.slice(0, this.area.selectionStart).split("\n").length;
  }

  /** @param {number} line */
  toggleBreakpoint(line) {
    if (marks.owner) toggle(marks.breakpoints, line);
    this.paint();
  }

  /** @param {number} line */
  reveal(line) {
    const { area } = this;
    const top = (line - 1) * LINE_HEIGHT - area.scrollTop;
    if (line > 0 && (top < 0 || top > area.clientHeight - LINE_HEIGHT)) area.scrollTop += top - area.clientHeight / 2;
    this.paint();
  }

  /** @param {string} text */
  set(text) {
    marks.breakpoints.clear();
    this.area.value = text;
    this.lines = this.area.value.split("\n");
    this.paint();
  }

  /** @type {(text: string, answer: import("./api.js").Answer) => void} */
  annotate(text, { text: tokens, diagnostics }) {
    const lines = text.split("\n");
    const byLine = Map.groupBy(/** @type {Token[]} */ (JSON.parse(tokens ?? "[]")), (token) => token.line);
    this.tokens = new Map(tokens ? lines.map((line, index) => [line, byLine.get(index + 1) ?? []]) : []);
    this.diagnostics = diagnostics;
    const entries = diagnostics.map((each) =>
      button(describe(each), () => this.goTo(each.line ?? 1, each.column), each.severity),
    );
    this.problems.replaceChildren(...(entries.length > 0 ? entries : [message("No errors.")]));
    this.paint();
  }

  /** @type {(line: number, column?: number) => void} */
  goTo(line, column = 1) {
    const offset = this.lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, column - 1);
    this.area.focus();
    this.area.setSelectionRange(offset, offset);
    pointAt(line);
  }

  paint() {
    const { scrollTop, clientHeight } = this.area;
    const first = Math.floor(scrollTop / LINE_HEIGHT);
    const shown = this.lines.slice(first, first + clientHeight / LINE_HEIGHT + 2);
    this.painted.classList.toggle("debugging", Boolean(marks.owner));
    this.painted.style.marginTop = `${first * LINE_HEIGHT - scrollTop}px`;
    this.painted.replaceChildren(...shown.map((text, index) => this.paintLine(text, first + index + 1)));
  }

  /** @type {(text: string, line: number) => HTMLElement} */
  paintLine(text, line) {
    const characters = [...text, " "];
    // What the scanner passed over is a comment.
    /** @type {string[]} */
    const classes = characters.map(() => (this.tokens.has(text) ? "comment" : ""));
    for (const token of this.tokens.get(text) ?? []) {
      const [start, end] = [token.column - 1, token.column - 1 + [...token.text].length];
      // From a macro on, the tokens are those of its expansion, and no longer lie where the text does.
      if (characters.slice(start, end).join("").toLowerCase() !== token.text.toLowerCase()) {
        classes.fill("plain", start);
        break;
      }
      classes.fill(colourOf(token), start, end);
    }
    const errors = this.diagnostics.filter((each) => each.line === line && each.severity === "error");
    for (const { column, end_line, end_column } of errors) {
      const end = Math.min(end_line === line ? Math.max(end_column - 1, column) : Infinity, classes.length);
      for (let index = column - 1; index < end; index++) classes[index] += " wrong";
    }
    const code = element("code");
    code.style.translate = `${-this.area.scrollLeft}px`;
    for (let start = 0, end = 0; start < characters.length; start = end) {
      while (classes[end] === classes[start]) end++;
      code.append(element("span", { className: classes[start] }, characters.slice(start, end).join("")));
    }
    const gutter = box(errors.length > 0 ? "gutter error" : "gutter", String(line));
    const painted = box(line === pointedLine ? "lit" : "", gutter, code);
    if (marks.owner) {
      gutter.classList.toggle("breakpoint", marks.breakpoints.has(line));
      painted.classList.toggle("next", line === marks.line);
      if (marks.costs.has(line)) painted.append(box("cost", String(marks.costs.get(line))));
    }
    return painted;
  }
}
