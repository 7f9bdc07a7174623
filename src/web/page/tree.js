// A tree whose branches fold. It grows to the right, because labels are wider than they are high.

import { button, shape } from "./dom.js";
import { Picture } from "./picture.js";

/** @typedef {{id: number, parent: number | null, label: string, line: number}} Given */
/** @typedef {Given & {children: Node[], depth: number, isFolded: boolean, x: number, y: number, width: number}} Node */

const CHARACTER_WIDTH = 7.3;
const ROW = 28;
const GAP = 22;
/** A larger tree starts with its deeper levels folded. */
const MOST_UNFOLDED = 2500;

export class Tree extends Picture {
  /** @param {Given[]} given in preorder */
  constructor(given) {
    super(0.8);
    /** @type {Node[]} */
    this.nodes = [];
    /** @type {number[]} */
    const counts = [];
    for (const each of given) {
      const parent = each.parent === null ? undefined : this.nodes[each.parent];
      const label = each.label.length > 60 ? `${each.label.slice(0, 60)}…` : each.label;
      const node = {
        ...each,
        label,
        children: [],
        depth: parent ? parent.depth + 1 : 0,
        isFolded: false,
        x: 0,
        y: 0,
        width: 0,
      };
      parent?.children.push(node);
      this.nodes.push(node);
      counts[node.depth] = (counts[node.depth] ?? 0) + 1;
    }
    // A branch of a parse tree has no line of its own, and takes its first token's.
    this.nodes.toReversed().forEach((node) => (node.line ||= node.children.find((child) => child.line)?.line ?? 0));
    let total = 0;
    const tooDeep = counts.findIndex((count) => (total += count) > MOST_UNFOLDED);
    this.bar.append(
      button("Fold", () => this.foldFrom(1)),
      button("Unfold", () => this.foldFrom(Infinity)),
    );
    this.foldFrom(tooDeep < 0 ? Infinity : Math.max(1, tooDeep - 1));
  }

  /** @param {number} depth */
  foldFrom(depth) {
    this.nodes.forEach((node) => (node.isFolded = node.depth >= depth && node.children.length > 0));
    this.draw();
    if (this.frame.isConnected) this.fit(0.8);
  }

  /** A node is level with its first child, so that folding it moves nothing above it. */
  draw() {
    const drawn = document.createDocumentFragment();
    let [row, foldedAt] = [0, Infinity];
    for (const node of this.nodes) {
      if (node.depth > foldedAt) continue;
      foldedAt = node.isFolded ? node.depth : Infinity;
      const parent = node.parent === null ? undefined : this.nodes[node.parent];
      const label = node.isFolded ? `${node.label} ▸` : node.label;
      Object.assign(node, {
        x: parent ? parent.x + parent.width + GAP : 0,
        y: row * ROW,
        width: label.length * CHARACTER_WIDTH + 14,
      });
      if (node.isFolded || node.children.length === 0) row++;
      if (parent)
        drawn.append(shape("path", { d: `M${node.x - GAP} ${parent.y + 11}h${GAP / 2}V${node.y + 11}H${node.x}` }));
      drawn.append(this.drawNode(node, label));
    }
    this.content.replaceChildren(drawn);
  }

  /** @type {(node: Node, label: string) => SVGElement} */
  drawNode(node, label) {
    const isLeaf = node.children.length === 0;
    const group = shape(
      "g",
      { class: `line-${node.line} node-${node.id}`, transform: `translate(${node.x} ${node.y})` },
      shape("rect", { class: isLeaf ? "leaf" : "", width: node.width, height: 22, rx: 4 }),
      shape("text", { x: 7, y: 15 }, label),
    );
    if (isLeaf) return group;
    const toggle = () => {
      node.isFolded = !node.isFolded;
      this.draw();
      /** @type {SVGElement} */ (this.content.querySelector(`.node-${node.id}`)).focus({ preventScroll: true });
    };
    Object.assign(group, { role: "button", tabIndex: 0, ariaExpanded: String(!node.isFolded) });
    group.onclick = () => this.wasDragged || toggle();
    group.onkeydown = (event) => {
      if (event.key === "Enter") toggle();
      if (event.key === "Escape") this.bar.querySelector("button")?.focus();
    };
    return group;
  }
}
