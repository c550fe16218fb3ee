// Every state that the page has been in, for Undo and Redo, and in the browser's own history for Back and Forward.

/** @import { State } from "./engine.js" */
/** @typedef {{ id: string, text: string }} Entry */

/** Browsers limit how often an address may change. */
const ADDRESS_DELAY_MS = 250;

/** `crypto.randomUUID` is missing on a host without HTTPS. */
const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** @returns {Partial<State>} */
export function stateInAddress() {
  try {
    const state = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    return typeof state.scenario === "string" ? state : {};
  } catch {
    return {};
  }
}

export class Journal {
  /** @type {Entry[]} */
  #entries = [{ id: newId(), text: "" }];
  #position = 0;
  /** @type {Map<string, Entry>} Also those that Redo no longer reaches, since Back may. */
  #known = new Map(this.#entries.map((entry) => [entry.id, entry]));
  /** @type {string?} Changes within one gesture make one entry. */
  #gesture = null;
  #isFresh = false;
  #timer = 0;

  /**
   * @param {(state: Partial<State>) => void} restore
   * @param {(canUndo: boolean, canRedo: boolean) => void} showReach
   */
  constructor(restore, showReach) {
    this.restore = restore;
    this.showReach = showReach;
    window.onpopstate = (event) => this.#arrive(event.state);
  }

  /**
   * The next change gets an entry of its own, unless it goes on with the same gesture.
   * @param {string} [gesture]
   */
  begin(gesture) {
    this.#isFresh ||= gesture === undefined || gesture !== this.#gesture;
    this.#gesture = gesture ?? null;
  }

  end() {
    this.#gesture = null;
  }

  /** @param {State} state */
  record(state) {
    const [text, current] = [JSON.stringify(state), this.#entries[this.#position]];
    if (text === current.text) return;
    if (this.#isFresh && current.text) {
      this.#writeAddress("replaceState");
      this.#append({ id: newId(), text });
      this.#writeAddress("pushState");
    } else {
      current.text = text;
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#writeAddress("replaceState"), ADDRESS_DELAY_MS);
    }
    this.#isFresh = false;
    this.#tellReach();
  }

  /** @param {number} by -1 undoes, and 1 redoes. Back takes that back in turn. */
  move(by) {
    if (!this.#entries[this.#position + by]) return;
    this.#writeAddress("replaceState");
    this.#position += by;
    this.#writeAddress("pushState");
    this.#restoreCurrent();
  }

  /** @param {unknown} id That of the entry to which the browser has gone. */
  #arrive(id) {
    clearTimeout(this.#timer);
    const entry = this.#known.get(String(id)) ?? { id: newId(), text: JSON.stringify(stateInAddress()) };
    if (this.#entries.includes(entry)) this.#position = this.#entries.indexOf(entry);
    else this.#append(entry);
    this.#restoreCurrent();
  }

  /** @param {Entry} entry */
  #append(entry) {
    this.#entries.splice(++this.#position, Infinity, entry);
    this.#known.set(entry.id, entry);
  }

  #restoreCurrent() {
    this.#isFresh = false;
    this.end();
    this.#tellReach();
    this.restore(JSON.parse(this.#entries[this.#position].text));
  }

  #tellReach() {
    this.showReach(this.#position > 0, this.#position + 1 < this.#entries.length);
  }

  /** @param {"pushState" | "replaceState"} method */
  #writeAddress(method) {
    clearTimeout(this.#timer);
    const { id, text } = this.#entries[this.#position];
    try {
      history[method](id, "", `#${encodeURIComponent(text)}`);
    } catch {
      // A browser may refuse a long address, or any in a frame. Undo does not need it.
    }
  }
}
