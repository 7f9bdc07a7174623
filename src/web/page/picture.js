// A drawing that pans and zooms, by pointer and by keyboard.

import { box, button, element, shape } from "./dom.js";
import { pointAt } from "./state.js";

export class Picture {
  content = shape("g", {});
  frame = element(
    "div",
    { className: "picture", tabIndex: 0, ariaLabel: "Picture: arrows pan, + and - zoom" },
    shape("svg", {}, this.content),
  );
  bar = box(
    "bar",
    button("Zoom in", () => this.zoom(1.3)),
    button("Zoom out", () => this.zoom(1 / 1.3)),
    button("Fit", () => this.fit(0)),
  );
  root = box("stacked", this.bar, this.frame);
  view = { x: 0, y: 0, scale: 1 };
  wasDragged = false;

  /** @param {number} smallest the scale below which the picture does not start, even if it then does not fit */
  constructor(smallest) {
    const { frame } = this;
    frame.onwheel = (event) => {
      event.preventDefault();
      const { left, top } = frame.getBoundingClientRect();
      this.zoom(Math.exp(-event.deltaY / 400), event.clientX - left, event.clientY - top);
    };
    frame.onpointerdown = () => (this.wasDragged = false);
    frame.onpointermove = (event) => {
      if (event.buttons === 0) return this.pointAt(event.target);
      this.wasDragged ||= Math.hypot(event.movementX, event.movementY) > 1;
      this.pan(event.movementX, event.movementY);
    };
    frame.addEventListener("focusin", (event) => this.pointAt(event.target));
    frame.onkeydown = (event) => {
      const move = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      const factor = { "+": 1.3, "=": 1.3, "-": 1 / 1.3 }[event.key];
      if (event.ctrlKey || event.metaKey || !(move || factor)) return;
      event.preventDefault();
      if (move) this.pan(move[0], move[1]);
      if (factor) this.zoom(factor);
    };
    const firstSize = new ResizeObserver(() => {
      if (frame.clientWidth === 0) return;
      firstSize.disconnect();
      if (!this.content.hasAttribute("transform")) this.fit(smallest);
    });
    firstSize.observe(frame);
  }

  /** @param {EventTarget | null} target */
  pointAt(target) {
    const line = /line-(\d+)/.exec(
      /** @type {Element} */ (target).closest("[class*=line-]")?.getAttribute("class") ?? "",
    );
    if (line) pointAt(Number(line[1]), this.frame);
  }

  /** @type {(dx: number, dy: number) => void} */
  pan(dx, dy) {
    const { view } = this;
    this.content.setAttribute("transform", `translate(${(view.x += dx)} ${(view.y += dy)}) scale(${view.scale})`);
  }

  /** @type {(factor: number, x?: number, y?: number) => void} */
  zoom(factor, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2) {
    this.view.scale *= factor;
    this.pan((this.view.x - x) * (factor - 1), (this.view.y - y) * (factor - 1));
  }

  /** @type {(smallest: number) => void} */
  fit(smallest) {
    const { x, y, width, height } = /** @type {SVGGraphicsElement} */ (this.content).getBBox();
    const [room, depth] = [this.frame.clientWidth - 20, this.frame.clientHeight - 20];
    const scale = Math.max(smallest, Math.min(1.2, room / width, depth / height));
    const spare = room - width * scale;
    this.view = { x: 10 + Math.max(0, spare / 2) - x * scale, y: 10 - y * scale, scale };
    this.pan(0, 0);
  }

  /** @type {import("./state.js").Light} */
  light(line, origin) {
    this.content.querySelectorAll(".lit").forEach((each) => each.classList.remove("lit"));
    const found = line > 0 ? [...this.content.querySelectorAll(`.line-${line}`)] : [];
    found.forEach((each) => each.classList.add("lit"));
    if (found.length > 0 && origin && origin !== this.frame) {
      const [lit, frame] = [found[0], this.frame].map((each) => each.getBoundingClientRect());
      const dx = lit.left < frame.left || lit.right > frame.right ? frame.left + frame.width / 3 - lit.left : 0;
      this.pan(dx, lit.top < frame.top || lit.bottom > frame.bottom ? frame.top + frame.height / 3 - lit.top : 0);
    }
  }
}

/**
 * A picture that the library drew. It has escaped the labels.
 * @param {string} svg
 */
export function drawing(svg) {
  const picture = new Picture(0.6);
  picture.content.append(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
  return picture;
}
