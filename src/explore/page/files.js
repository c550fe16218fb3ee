// The user's files: opening one by the button or a drop, and the downloads.

import { download, element, input, offer } from "./dom.js";
import { faultOf, post } from "./engine.js";
import { ask, pageWith } from "./link.js";

/** @import { Answer, Fault, State } from "./engine.js" */

/** A larger file is not even read. The engine has its own limit. */
const MOST_BYTES = 5e6;

/**
 * @param {File} file
 * @param {AbortSignal} signal
 * @returns {Promise<Partial<Answer>>}
 */
async function scenarioIn(file, signal) {
  try {
    if (file.size > MOST_BYTES) throw new Error(`${file.name} is too large to explore; use \`polyflow run\`.`);
    const body = new Uint8Array(await new Blob([`${file.name}\0`, file]).arrayBuffer());
    return /** @type {Partial<Answer>} */ (await ask("open", body, signal));
  } catch (cause) {
    return { error: faultOf(cause) };
  }
}

/**
 * @param {(scenario: string) => void} begin
 * @param {(fault: Fault) => void} fail
 */
export function listenToOpening(begin, fail) {
  /** @type {AbortController | undefined} */
  let opening;
  /** @param {FileList | null | undefined} files */
  const open = async (files) => {
    if (!files?.length) return;
    if (files.length > 1) return fail(faultOf("Open one file at a time."));
    opening?.abort();
    opening = new AbortController();
    const { signal } = opening;
    offer("busy", true);
    const { scenario = "", error } = await scenarioIn(files[0], signal);
    if (signal.aborted) return;
    offer("busy", false);
    if (error) fail(error);
    else begin(scenario);
  };
  element("cancel").addEventListener("click", () => opening?.abort());
  element("open").onclick = () => input("file").click();
  input("file").onchange = () => {
    open(input("file").files);
    // The same file can then be chosen again.
    input("file").value = "";
  };
  window.ondragover = window.ondrop = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (event.type === "drop") open(event.dataTransfer.files);
  };
}

/**
 * @param {State} state
 * @param {() => string} stem
 * @param {() => string} scenario
 * @param {(answer: Answer) => void} fail
 */
export function listenToDownloads(state, stem, scenario, fail) {
  element("save-scenario").onclick = () => download(`${stem()}.toml`, "application/toml", scenario());
  element("save-figure").onclick = async () => {
    const answer = await post({ ...state, figure: true });
    if (answer.shown?.figure) download(`${stem()}.svg`, "image/svg+xml", answer.shown.figure);
    else fail(answer);
  };
  offer("save-page", pageWith);
  element("save-page").onclick = () => download(`${stem()}.html`, "text/html", pageWith?.(state) ?? "");
}
