// What the debugger shows beside the source, and the breakpoints that are set there.

export const marks = {
  /** The debugger that is shown, if any. @type {object | undefined} */
  owner: undefined,
  /** The line that runs next. */
  line: 0,
  /** What each line has cost so far. @type {Map<number, number>} */
  costs: new Map(),
  /** @type {Set<number>} */
  breakpoints: new Set(),
  /** The editor sets this. `follows` asks it to bring the line into view. @type {(follows?: boolean) => void} */
  redraw: () => {},
};

/** @type {(lines: Set<number>, line: number) => void} */
export function toggle(lines, line) {
  if (!lines.delete(line)) lines.add(line);
}

/**
 * Keeps each breakpoint with its line when the text is edited.
 * @type {(before: string[], after: string[]) => void}
 */
export function followEdit(before, after) {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const growth = after.length - before.length;
  const follow = (/** @type {number} */ line) => {
    if (line <= same) return [line];
    const isPushedAlong = after[line - 1 + growth] === before[line - 1] && line + growth > same;
    if (isPushedAlong) return [line + growth];
    // The line that was typed in stays where it is, and any other has been deleted.
    return line === same + 1 && line <= after.length ? [line] : [];
  };
  marks.breakpoints = new Set([...marks.breakpoints].flatMap(follow));
}
