// How a request reaches the engine: through the server. The page without a server has `web/link.js` in this file's place.

/**
 * Rejects with a message for the user.
 * @param {"examples" | "run" | "open"} route
 * @param {Uint8Array<ArrayBuffer>} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<unknown>}
 */
export async function ask(route, body, signal) {
  const silent = () => Promise.reject(new Error("polyflow does not answer. Is it still running?"));
  const response = await fetch(route, { method: body ? "POST" : "GET", body, signal }).catch(silent);
  if (response.ok) return response.json().catch(silent);
  throw new Error(response.status === 413 ? "That is too large for this page." : await response.text());
}

/** @type {object} The state that a downloaded page was saved in. */
export const saved = {};

/** @type {((state: object) => string) | undefined} The whole page with a state in it, if it holds its engine. */
export const pageWith = undefined;
