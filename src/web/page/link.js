// A link that carries the program and the chosen panes. They stand after its `#`, which a browser sends to no server.

import { state } from "./state.js";

/** The number is that of the format: JSON, deflated, in Base64 for URLs. */
const PREFIX = "#1:";
const TEXTS = /** @type {const} */ (["name", "text", "language", "level", "input", "engine"]);
/** A short link can unpack to a vast text. */
const MOST_BYTES = 2 << 20;

/** @typedef {Pick<typeof state, (typeof TEXTS)[number] | "panes" | "twoPanes">} Linked */

export async function makeLink() {
  const linked = Object.fromEntries([...TEXTS, "panes", "twoPanes"].map((key) => [key, Reflect.get(state, key)]));
  const deflated = new Blob([JSON.stringify(linked)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return location.href.split("#")[0] + PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} base64 */
async function unpacked(base64) {
  const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (each) => each.charCodeAt(0));
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const pieces = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    length += next.value.length;
    if (length > MOST_BYTES) throw new Error("too long");
    pieces.push(next.value);
  }
  return JSON.parse(await new Blob(pieces).text());
}

/**
 * What the page's address carries, if anything. It throws if that is damaged. The address is left without it, so that a
 * reload keeps the edits.
 * @returns {Promise<Linked | undefined>}
 */
export async function takeLink() {
  const { hash } = location;
  if (!hash.startsWith(PREFIX)) return undefined;
  history.replaceState(null, "", location.href.split("#")[0]);
  const found = await unpacked(hash.slice(PREFIX.length));
  const [first, second] = found.panes;
  if ([first, second, ...TEXTS.map((key) => found[key])].some((each) => typeof each !== "string")) {
    throw new Error("a field is missing");
  }
  const { name, text, language, level, input, engine } = found;
  return { name, text, language, level, input, engine, panes: [first, second], twoPanes: found.twoPanes === true };
}
