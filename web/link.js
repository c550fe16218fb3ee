// How a request reaches the engine in the page without a server: it goes to a worker. Ending that cancels.

const FAILED =
  "The engine failed, perhaps for lack of memory. Your text is kept, and a fresh engine takes the next change.";

/** The page before any script has changed it. */
const pristine = /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));

/** @param {string} id That of an element which holds bytes in base 64. */
function bytesIn(id) {
  const text = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

async function compile() {
  const unpacked = new Blob([bytesIn("engine")]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

const compiled = compile();
const script = URL.createObjectURL(new Blob([bytesIn("worker")], { type: "text/javascript" }));
/** @type {Worker | undefined} One that has answered, and waits for more. */
let idle;

/** @param {WebAssembly.Module} module */
function hire(module) {
  const worker = idle ?? new Worker(script);
  if (!idle) worker.postMessage({ module });
  idle = undefined;
  return worker;
}

/** @type {typeof import("../src/explore/page/link.js").ask} */
export async function ask(route, body = new Uint8Array(), signal) {
  const module = await compiled.catch((cause) => {
    throw new Error(`This browser cannot start the engine, which needs WebAssembly (${cause}).`);
  });
  signal?.throwIfAborted();
  const worker = hire(module);
  return new Promise((resolve, reject) => {
    const dismiss = () => {
      signal?.removeEventListener("abort", dismiss);
      worker.terminate();
      reject(new Error(FAILED));
    };
    signal?.addEventListener("abort", dismiss);
    // After a trap, the engine's memory cannot be trusted.
    worker.onerror = (event) => {
      event.preventDefault();
      dismiss();
    };
    worker.onmessage = ({ data }) => {
      signal?.removeEventListener("abort", dismiss);
      idle?.terminate();
      idle = worker;
      resolve(JSON.parse(data));
    };
    worker.postMessage({ route, body });
  });
}

/** @type {typeof import("../src/explore/page/link.js").saved} */
export const saved = JSON.parse(new TextDecoder().decode(bytesIn("saved")));

/** @type {typeof import("../src/explore/page/link.js").pageWith} */
export const pageWith = (state) => {
  // In base 64, no text of the user's can be taken for markup.
  const bytes = Array.from(new TextEncoder().encode(JSON.stringify(state)), (byte) => String.fromCharCode(byte));
  pristine.querySelector("#saved")?.replaceChildren(btoa(bytes.join("")));
  return `<!DOCTYPE html>\n${pristine.outerHTML}\n`;
};
