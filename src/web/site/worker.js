// Runs the compiler, away from the page's own thread. It gets one request at a time, from carrier.js.

/**
 * What src/driver/page/wasm.rs exports.
 * @typedef {object} Library
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} buffer
 * @property {(routeLength: number) => number} answer
 * @property {() => number} has_panicked
 * @property {() => number} failed_drawing
 * @property {(number: number) => void} avoid_drawing
 */

const LONGEST_ANSWER = 64 << 20;
/** WebAssembly never gives memory back, so an instance that has grown past this is dropped. */
const LARGEST_KEPT = 128 << 20;

const pastLimit = (/** @type {string} */ limit) => ({ failure: `this is past the page's limit of ${limit}` });
const TOO_DEEP = { failure: "this is nested too deeply for the browser; the `coursec` program can take more" };
const BUG = { failure: "coursec has a bug here; please report this input" };

/** @type {Library | undefined} */
let kept;

/** @type {(library: Library, route: string, request: object) => object} */
function call({ memory, buffer, answer }, route, request) {
  const message = new TextEncoder().encode(route + JSON.stringify(request));
  // An address above 2 GiB would be negative, but the memory ends there.
  const start = buffer(message.length);
  new Uint8Array(memory.buffer).set(message, start);
  const length = answer(route.length);
  if (length >= LONGEST_ANSWER) return pastLimit("64 MiB for an answer");
  const address = buffer(length);
  return JSON.parse(new TextDecoder().decode(new Uint8Array(memory.buffer, address, length)));
}

/** @type {(module: WebAssembly.Module, route: string, request: object, avoided: number[]) => Promise<object>} */
async function attempt(module, route, request, avoided) {
  const library = kept ?? /** @type {Library} */ ((await WebAssembly.instantiate(module)).exports);
  // After a trap, an instance is in no state to go on.
  kept = undefined;
  try {
    avoided.forEach((number) => library.avoid_drawing(number));
    const answer = call(library, route, request);
    if (library.memory.buffer.byteLength <= LARGEST_KEPT) kept = library;
    return answer;
  } catch (error) {
    // Each browser has its own name for the end of its stack, but none takes that for a trap.
    if (!(error instanceof WebAssembly.RuntimeError)) return TOO_DEEP;
    if (!library.has_panicked()) return pastLimit("2 GiB of memory");
    // See src/view/attempts.rs.
    const drawing = library.failed_drawing();
    return drawing < 0 ? BUG : attempt(module, route, request, [...avoided, drawing]);
  }
}

onmessage = async ({ data: { module, route, request } }) => {
  try {
    postMessage(await attempt(module, route, request, []));
  } catch (error) {
    postMessage({ failure: `the browser cannot start the compiler: ${error}` });
  }
};
