// The line between two sections, which can be dragged to resize them.

import { element } from "./dom.js";
import { remember, state } from "./state.js";

/** In pixels. */
const NARROWEST = 120;
const KEY_STEP = 40;

/** How much of the width a section takes, beside the others. @param {HTMLElement} section */
const shareOf = (section) => Number(getComputedStyle(section).flexGrow);

/**
 * Fills a tab with sections, and puts a splitter between each two.
 * @param {HTMLElement} tab
 * @param {HTMLElement[]} sections
 */
export function sideBySide(tab, ...sections) {
  /** @type {(shares: number[]) => void} */
  const resize = (shares) => {
    sections.forEach((section, index) => section.style.setProperty("--share", String(shares[index] ?? "")));
  };
  /** @type {(shares: number[]) => void} */
  const keep = (shares) => {
    resize(shares);
    remember({ shares: { ...state.shares, [tab.id]: shares } });
  };
  /** Moves the edge after one section to a place on the screen. @type {(index: number, x: number) => void} */
  const moveEdge = (index, x) => {
    const [{ left }, { right }] = [index, index + 1].map((each) => sections[each].getBoundingClientRect());
    const fraction = (Math.min(Math.max(x, left + NARROWEST), right - NARROWEST) - left) / (right - left);
    const shares = sections.map(shareOf);
    const both = shares[index] + shares[index + 1];
    keep(shares.toSpliced(index, 2, both * fraction, both * (1 - fraction)));
  };

  resize(state.shares[tab.id] ?? []);
  tab.append(sections[0]);
  for (const [index, section] of sections.slice(1).entries()) {
    const title = "Drag to resize, or double-click to undo that";
    const splitter = element("div", {
      className: "splitter",
      role: "separator",
      ariaLabel: "Resize",
      tabIndex: 0,
      title,
    });
    splitter.ariaOrientation = "vertical";
    splitter.onpointerdown = (event) => splitter.setPointerCapture(event.pointerId);
    splitter.onpointermove = (event) => splitter.hasPointerCapture(event.pointerId) && moveEdge(index, event.clientX);
    splitter.ondblclick = () => keep([]);
    splitter.onkeydown = (event) => {
      const step = { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[event.key];
      if (step) moveEdge(index, sections[index].getBoundingClientRect().right + step);
    };
    tab.append(splitter, section);
  }
}
