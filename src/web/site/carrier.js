// Carries a request to a worker that runs the compiler as WebAssembly. On the static site, it replaces the page's own
// carrier.js.

const LONGEST_TIME = 20_000;
const GZIP_MARK = 0x1f;

/** It is stored compressed, since not every host would compress it. One that knows the extension unpacks it itself. */
async function loadCompiler() {
  const response = await fetch("coursec.wasm.gz");
  if (!response.ok) throw new Error(`status ${response.status}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  if (bytes[0] !== GZIP_MARK) return WebAssembly.compile(bytes);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiler;
/** @type {Worker[]} */
const idle = [];

/**
 * A worker that is busy cannot hear a message, so the only way to stop it is to end it.
 * @type {(message: object, signal?: AbortSignal) => Promise<object>}
 */
function inWorker(message, signal) {
  const worker = idle.pop() ?? new Worker("worker.js", { type: "module" });
  return new Promise((resolve) => {
    const finish = (/** @type {object} */ answer) => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
      resolve(answer);
    };
    const giveUp = (/** @type {string} */ failure) => {
      worker.terminate();
      finish({ failure });
    };
    const stop = () => giveUp("stopped");
    const timer = setTimeout(() => giveUp("this is past the page's limit of 20 seconds"), LONGEST_TIME);
    signal?.addEventListener("abort", stop);
    worker.onerror = () => giveUp("the browser cannot start the compiler; reload the page");
    worker.onmessage = ({ data }) => {
      idle.push(worker);
      finish(data);
    };
    if (signal?.aborted) stop();
    else worker.postMessage(message);
  });
}

/** @type {(route: string, request: object, signal?: AbortSignal) => Promise<object>} */
export async function carry(route, request, signal) {
  let module;
  try {
    module = await (compiler ??= loadCompiler());
  } catch (error) {
    // The next request tries again.
    compiler = undefined;
    return { failure: `the compiler could not be loaded (${error}); reload the page` };
  }
  return inWorker({ module, route, request }, signal);
}

/** What the page needs to know when it opens. There is no command line here that could name a file. */
export async function fetchStart() {
  return { language: null, file: null, ...(await carry("examples", {})) };
}
