// Asking the engine: one question at a time, and only the newest.

import { ask } from "./link.js";

/**
 * @typedef {[number, number]} Pixel
 * @typedef {{ svg: string, size: Pixel, canvas: Pixel }} Drawing
 * @typedef {{ at: Pixel, inDual: Pixel?, across: number, time: number, slacks: number[], logs: number[]? }} PathPoint
 * @typedef {{ label: string, at: Pixel, time: number, point: number, isKept: boolean, about: string }} Visit
 * @typedef {{ at: Pixel, label: string, lines: string[] }} Vertex
 * @typedef {{ number: number, ends: [Pixel, Pixel], isRedundant: boolean, text: string }} Side
 * @typedef {{ name: string, clock: string, field: string, barrier: string?, mu: number?, step: number?,
 *   log10Depth: number?, deepest: number, hasDepth: boolean, arrival: { about: string, rows: string[][] }?,
 *   slackCount: number, chart: Drawing, inequalities: [string, [string, number[]]][], points: PathPoint[], visits: Visit[], visitCount: number }} Path
 * @typedef {{ frame: number[][], isDeep: boolean, view: Pixel?, lens: boolean, layers: string[], possibleLayers: string[],
 *   switches: string[], isPolygon: boolean, hasOptimum: boolean, dimension: number?, nu: number?,
 *   objective: number?, vertices: Vertex[], sides: Side[]?, starts: Pixel[], movable: boolean[], path: Path?,
 *   dualPicture: Drawing?, dualFrame: number[][] }} Live
 * @typedef {{ title: string, description: string, summary: string, warningCount: number, sentences: [string, string][], figures: string[],
 *   verdict: [string, string]?, canBeLive: boolean, showing: string, paths: string[], picture?: Drawing,
 *   figure: string? } & Partial<Live>} Shown
 * @typedef {{ text: string, line: number?, isInProgram?: boolean }} Fault
 * @typedef {{ scenario: string, program?: string?, isTaken?: boolean, reading?: string[]?, slips?: string[],
 *   runnable?: string?, refusal?: string?, notes?: string[], shown?: Shown, error?: Fault }} Answer
 * @typedef {{ lens?: boolean, layers?: string[], view?: Pixel }} Look
 */

/**
 * All that Undo and the address keep. `typed` is the text in the upper box, and `program` the same for as long as
 * the scenario has not taken it in.
 * @typedef {{ scenario: string, typed: string, program: string?, chosen: string, showing: string?, arrows: boolean,
 *   center: boolean, outer: boolean, dual: boolean }} State
 */

/** A question younger than this is waited for, so that a drag keeps redrawing. An older one is dropped. */
const PATIENCE_MS = 200;

/**
 * @param {State & Look & { edits?: object[], latest?: string, frame?: number[][], dualFrame?: number[][],
 *   isDeep?: boolean, isHeld?: boolean, figure?: boolean }} question
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answer>}
 */
export async function post({ program: _, ...question }, signal) {
  try {
    return /** @type {Answer} */ (await ask("run", new TextEncoder().encode(JSON.stringify(question)), signal));
  } catch (cause) {
    return { scenario: question.latest ?? question.scenario, error: faultOf(cause) };
  }
}

/**
 * @param {unknown} cause
 * @returns {Fault}
 */
export const faultOf = (cause) => ({ text: cause instanceof Error ? cause.message : String(cause), line: null });

/**
 * @param {Shown?} shown
 * @returns {Look} What of it the page's switches can change.
 */
function lookOf(shown) {
  return {
    lens: shown?.switches?.includes("lens") ? shown.lens : undefined,
    layers: shown?.possibleLayers?.length ? shown.layers : undefined,
    view: shown?.view ?? undefined,
  };
}

export class Engine {
  /** @type {Map<string, { value: unknown, base?: string, chosen?: string }>} The edits that no answer has taken in yet, the newest of each kind. */
  #edits = new Map();
  /** @type {AbortController?} */
  #asking = null;
  #isBehind = false;
  #isSlow = false;
  /** @type {{ scenario: string, shown: Shown }?} What is on the screen. */
  #pictured = null;
  /** @type {string?} The scenario as it was before the program was typed over, so that a half-typed line costs no start. */
  #beforeTyping = null;
  /** @type {{ kind: string, base: string, chosen: string }?} How things were before the control now in use was touched. */
  #adjusting = null;
  /** While the pointer is down, the picture keeps its frame. */
  isHeld = false;

  /**
   * @param {State} state
   * @param {(answer: Answer, isLatest: boolean) => void} show
   * @param {(isSlow: boolean) => void} showBusy
   */
  constructor(state, show, showBusy) {
    this.state = state;
    this.show = show;
    this.showBusy = showBusy;
  }

  /** Whether the picture is that of the text in both boxes. Its controls act only then. */
  get isCurrent() {
    return this.state.program === null && this.state.scenario === this.#pictured?.scenario;
  }

  get isSettled() {
    return this.#edits.size === 0;
  }

  /** @returns {Look} That on the screen, with the changes that are on their way. */
  get look() {
    const changes = ["look", "turn"].map((kind) => this.#edits.get(kind)?.value);
    return Object.assign(lookOf(this.#pictured?.shown ?? null), ...changes);
  }

  /**
   * @param {string} kind
   * @param {unknown} value
   * @param {string} [base] The scenario to edit, if the edit takes the place of earlier ones of one gesture.
   */
  edit(kind, value, base) {
    if (!this.isCurrent) return;
    this.#adjusting = null;
    this.#put(kind, { value, base });
  }

  /**
   * Each value of one slider or menu is applied to the same scenario, so that passing through a value loses nothing.
   * @param {string} kind
   * @param {unknown} value
   */
  adjust(kind, value) {
    if (!this.isCurrent) return;
    const { scenario, chosen } = this.state;
    if (this.#adjusting?.kind !== kind) this.#adjusting = this.isSettled ? { kind, base: scenario, chosen } : null;
    this.#put(kind, { value, ...this.#adjusting });
  }

  /** @param {Partial<State>} change Of what is shown, and not of the scenario. */
  set(change) {
    this.#adjusting = null;
    Object.assign(this.state, change);
    this.refresh();
  }

  /**
   * @param {string} kind
   * @param {{ value: unknown, base?: string, chosen?: string }} edit
   */
  #put(kind, edit) {
    this.#beforeTyping = null;
    this.#edits.delete(kind);
    this.#edits.set(kind, edit);
    this.refresh();
  }

  /** @param {string} program */
  type(program) {
    this.#beforeTyping ??= this.state.scenario;
    this.#adjusting = null;
    this.#edits.clear();
    Object.assign(this.state, { program, typed: program });
    this.refresh();
  }

  /**
   * @param {Partial<State>} state
   * @param {Look} [look] To be written into its scenario.
   */
  replace(state, look) {
    this.cancel();
    this.#beforeTyping = this.#adjusting = null;
    Object.assign(this.state, state);
    if (look) {
      this.#pictured = null;
      this.#edits.set("turn", { value: look });
    }
    this.refresh();
  }

  refresh() {
    this.#isBehind = true;
    document.body.dataset.settled = "false";
    if (!this.#asking || this.#isSlow) this.#ask();
  }

  cancel() {
    this.#asking?.abort();
    this.#asking = null;
    this.#edits.clear();
    this.showBusy(false);
  }

  #question() {
    const { state } = this;
    const asked = [...this.#edits].map(([kind, { value }]) => ({ [kind]: value }));
    if (state.program !== null)
      return {
        ...state,
        scenario: this.#beforeTyping ?? state.scenario,
        latest: state.scenario,
        edits: [{ program: state.program }],
      };
    if (asked.length === 0) return state;
    const { base, chosen = state.chosen } = [...this.#edits.values()][0];
    const bases = base === undefined ? {} : { scenario: base, chosen, latest: state.scenario };
    return {
      ...state,
      ...this.look,
      ...bases,
      edits: asked,
      frame: this.#pictured?.shown.frame,
      dualFrame: this.#pictured?.shown.dualFrame,
      isDeep: this.#pictured?.shown.isDeep,
      isHeld: this.isHeld,
    };
  }

  async #ask() {
    this.#asking?.abort();
    const [asking, sent, { program }] = [new AbortController(), new Map(this.#edits), this.state];
    this.#asking = asking;
    this.#isBehind = this.#isSlow = false;
    const timer = setTimeout(() => {
      if (asking.signal.aborted) return;
      this.#isSlow = true;
      this.showBusy(true);
      if (this.#isBehind) this.#ask();
    }, PATIENCE_MS);
    const answer = await post(this.#question(), asking.signal);
    clearTimeout(timer);
    if (asking.signal.aborted) return;
    for (const [kind, value] of sent) if (this.#edits.get(kind) === value) this.#edits.delete(kind);
    this.#asking = null;
    const { scenario, shown } = answer;
    this.state.scenario = scenario;
    if (answer.isTaken && this.state.program === program)
      Object.assign(this.state, { program: null, typed: answer.program ?? this.state.typed });
    if (shown) this.#pictured = { scenario, shown };
    this.showBusy(false);
    // The engine works on the next question while this answer is drawn.
    const isLatest = !this.#isBehind;
    if (!isLatest) this.#ask();
    this.show(answer, isLatest);
  }
}
