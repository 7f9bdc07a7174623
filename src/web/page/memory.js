// The registers, the stack and the data of the MIPS machine.

import { box, button, element, message } from "./dom.js";

/** @typedef {{value: number, from: string | null, set: boolean}} Word */
/** @typedef {{name: string | null, address: number, bytes: number, words: Word[], directive?: string}} Stretch */
/** @typedef {{function: string, line: number, objects: Stretch[]}} Frame */
/** @typedef {{steps: number, registers: Record<string, number>, calls: number, frames: Frame[], data: Stretch[]}} Machine */

/** Of a longer array, and of a longer stretch without a name, the rest is shown on request. */
const FOLDED_WORDS = { named: 8, nameless: 24 };
const HOLD_ADDRESSES = ["pc", "$gp", "$sp", "$fp", "$ra"];

const hex = (/** @type {number} */ value) => `0x${(value >>> 0).toString(16).padStart(8, "0")}`;
const isFloatRegister = (/** @type {string | null} */ name) => /^\$f\d/.test(name ?? "");

/** In as few digits as tell it from every other float. @param {number} bits */
function float(bits) {
  const [value] = new Float32Array(Int32Array.of(bits).buffer);
  let digits = 1;
  while (digits < 9 && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  const text = String(Number(value.toPrecision(digits)));
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

/** @type {(words: Word[], count: number) => Uint8Array} */
const bytesOf = (words, count) => new Uint8Array(Int32Array.from(words, (word) => word.value).buffer).slice(0, count);

/** @type {(bytes: Uint8Array) => string} */
const quoted = (bytes) => JSON.stringify(new TextDecoder().decode(bytes).replace(/\0+$/, ""));

/** Every way to read a word, for its tooltip. @param {number} value */
const readings = (value) =>
  `${value}, ${hex(value)}, float ${float(value)}, text ${quoted(new Uint8Array(Int32Array.of(value).buffer))}`;

/** @type {(title: string, content: HTMLElement) => HTMLElement} */
const part = (title, content) => element("details", { open: true }, element("summary", {}, title), content);

/** @type {(label: string, onChange: () => void) => [HTMLInputElement, HTMLElement]} */
function checkbox(label, onChange) {
  const input = element("input", { type: "checkbox", onchange: onChange });
  return [input, element("label", {}, input, label)];
}

export class Memory {
  registers = element("div", { className: "registers", ariaLabel: "Registers", role: "group" });
  stack = element("div", { ariaLabel: "Stack", role: "group" });
  data = element("div", { ariaLabel: "Data", role: "group" });
  /** The addresses of the stretches that are shown in full. @type {Set<number>} */
  unfolded = new Set();
  /** What each register and address held at the last stop, and holds now. @type {Map<string | number, number>[]} */
  values = [new Map(), new Map()];
  /** @type {{machine: Machine, code: string, isOptimised: boolean} | undefined} */
  shown;

  constructor() {
    const [inHex, hexLabel] = checkbox("Hexadecimal", () => this.paint());
    const [showsAll, allLabel] = checkbox("Unused registers", () => this.paint());
    this.inHex = inHex;
    this.showsAll = showsAll;
    this.root = element(
      "div",
      { className: "memory", tabIndex: 0 },
      part("Registers", this.registers),
      part("Stack", this.stack),
      part("Data", this.data),
      box("bar", hexLabel, allLabel),
    );
  }

  /** @type {(machine: Machine, code: string, isOptimised: boolean) => void} */
  show(machine, code, isOptimised) {
    if (machine.steps !== this.shown?.machine.steps) this.values = [this.values[1], new Map()];
    this.shown = { machine, code, isOptimised };
    this.paint();
  }

  paint() {
    if (!this.shown) return;
    const { machine, code, isOptimised } = this.shown;
    const named = new Set(["pc", "$sp", ...(code.match(/\$\w+/g) ?? [])]);
    const isShown = (/** @type {[string, number]} */ [name, value]) =>
      this.showsAll.checked || named.has(name) || value !== 0 || this.values[0].get(name);
    const registers = Object.entries(machine.registers).filter(isShown);
    this.registers.replaceChildren(
      ...registers.map(([name, value]) => box("", element("b", {}, name), this.value(name, value, name))),
    );

    const hidden = machine.calls - machine.frames.length;
    this.stack.replaceChildren(
      ...machine.frames.map((frame) => this.frame(frame, machine.registers.$sp)),
      ...(hidden > 0 ? [message(`${hidden} more calls are not shown.`)] : []),
      ...(isOptimised ? [message("Most variables are in registers. At -O0, each has its place in a frame.")] : []),
    );
    const rows = machine.data.flatMap((stretch) => this.rows(stretch, machine.registers.$sp));
    this.data.replaceChildren(rows.length > 0 ? element("table", {}, ...rows) : message("There is none."));
  }

  /**
   * @param {string | number} place a register's name, or an address
   * @param {number} value
   * @param {string | null} from the register that it came from, which tells how to read it
   */
  value(place, value, from) {
    const [before, now] = this.values;
    now.set(place, value);
    let text = isFloatRegister(from) ? float(value) : String(value);
    if (this.inHex.checked || (HOLD_ADDRESSES.includes(from ?? "") && value !== 0)) text = hex(value);
    const hasChanged = before.size > 0 && (before.get(place) ?? 0) !== value;
    return element("span", { className: hasChanged ? "changed" : "", title: readings(value) }, text);
  }

  /** @type {(frame: Frame, sp: number) => HTMLElement} */
  frame({ function: name, line, objects }, sp) {
    const caption = element("caption", {}, line ? `${name}, line ${line}` : name);
    return element("table", {}, caption, ...objects.flatMap((stretch) => this.rows(stretch, sp)));
  }

  /** @type {(stretch: Stretch, sp: number) => HTMLElement[]} */
  rows({ name, address, bytes, words, directive }, sp) {
    const row = (/** @type {number} */ at, /** @type {(string | Node)[]} */ ...cells) =>
      element("tr", {}, ...[hex(at) + (at === sp ? " ←$sp" : ""), ...cells].map((cell) => element("td", {}, cell)));
    if (directive?.startsWith(".ascii") && !this.inHex.checked) {
      return [row(address, name ?? "", quoted(bytesOf(words, bytes)))];
    }

    const count = this.unfolded.has(address) ? words.length : FOLDED_WORDS[name ? "named" : "nameless"];
    const rows = words.slice(0, count).map(({ value, from, set }, index) => {
      const label = name ? name + (index > 0 ? ` + ${4 * index}` : "") : from ? `(${from})` : "";
      const at = address + 4 * index;
      const drawn = row(at, label, this.value(at, value, directive === ".float" ? "$f0" : from));
      return Object.assign(drawn, set ? {} : { className: "unset", title: "This call has not stored to it." });
    });
    const rest = `${bytes - 4 * rows.length} more bytes`;
    const unfold = () => (this.unfolded.add(address), this.paint());
    if (4 * rows.length < bytes) {
      rows.push(row(address + 4 * rows.length, "…", rows.length < words.length ? button(rest, unfold) : rest));
    }
    return rows;
  }
}
