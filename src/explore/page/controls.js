// The sliders, menus and switches. One that would do nothing is hidden.

import { brief, element, fill, find, input, offer, onPick, select, write } from "./dom.js";

/** @import { Engine, Shown, State } from "./engine.js" */
/** @import { Journal } from "./journal.js" */

const SWITCHES = /** @type {const} */ (["arrows", "center", "outer", "dual"]);
const NAMED_BARRIERS = ["log", "inverse", "entropy"];
const LAYERS = ["inequalities", "numbers", "objective", "barrier", "central-path", "ellipsoids"];

/** @type {string?} The scenario at which the box for a formula was asked for. */
let formulaWantedFor = null;

/** @param {number} exponent */
const power = (exponent) => Number((10 ** exponent).toPrecision(2));
/** @param {number} value */
const same = (value) => value;
/** Below this power of ten, a depth is told by its exponent alone. */
const DEEP = -300;
/**
 * From each slider's position to its value, and back. That of the depth is its exponent, which is itself on a log
 * scale, since most of what changes does so between 1e-1 and 1e-4.
 * @type {Record<string, [(position: number) => number, (value: number) => number]>}
 */
const SLIDERS = {
  depth: [
    (position) => {
      const exponent = -(100 ** position);
      return exponent < DEEP ? Number(exponent.toPrecision(3)) : Math.log10(power(exponent));
    },
    (exponent) => Math.log10(Math.max(0.01, -exponent)) / 2,
  ],
  mu: [power, Math.log10],
  step: [same, same],
  nu: [same, same],
  dimension: [same, same],
  objective: [same, same],
};

/**
 * A slider is stretched to a value beyond its usual ends, so that its first touch is no jump.
 * @param {HTMLInputElement} slider
 * @param {number} position
 */
function place(slider, position) {
  slider.dataset.ends ??= `${slider.min} ${slider.max}`;
  const [low, high] = slider.dataset.ends.split(" ").map(Number);
  const step = Number(slider.step || 1);
  const stop = Number.isFinite(position) ? Number((Math.round(position / step) * step).toFixed(3)) : low;
  Object.assign(slider, { min: Math.min(low, stop), max: Math.max(high, stop), valueAsNumber: stop });
}

/**
 * @param {string} id
 * @param {number} value
 */
function told(id, value) {
  if (id === "depth") return value < DEEP ? `1e${Math.round(value)}` : brief(10 ** value);
  return id === "objective" ? `${Math.round(value)}°` : brief(value);
}

/** @param {Shown} shown */
function showSliders({ path, nu, dimension, objective }) {
  const values = { depth: path?.log10Depth, mu: path?.mu, step: path?.step, nu, dimension, objective };
  const ends = `0 ${Math.floor(200 * SLIDERS.depth[1](path?.deepest ?? -100)) / 200}`;
  const hasNewEnds = input("depth").dataset.ends !== ends;
  input("depth").dataset.ends = ends;
  for (const [id, value] of Object.entries(values)) {
    const [slider, [toValue, toPosition]] = [input(id), SLIDERS[id]];
    offer(id, id === "depth" ? path?.hasDepth : value != null);
    const isOff = value != null && Math.abs(toValue(slider.valueAsNumber) - value) > 1e-9 * Math.abs(value);
    if (value != null && (isOff || (id === "depth" && hasNewEnds))) place(slider, toPosition(value));
    const text = value == null ? "" : told(id, value);
    write(element(`${id}-value`), text);
    slider.ariaValueText = text || "not set";
  }
}

/**
 * @param {Shown} shown
 * @param {State} state
 */
export function showControls(shown, state) {
  const { path, paths } = shown;
  showSliders(shown);
  /** @type {[string, string][]} */
  const pictures = shown.figures.map((name) => [`Figure: ${name}`, name]);
  if (shown.canBeLive) pictures.unshift(["Live picture", ""]);
  fill("showing", pictures);
  fill(
    "chosen",
    paths.map((name) => [name, name]),
  );
  const isNamed = NAMED_BARRIERS.includes(path?.barrier ?? "");
  const hasFormula = path?.barrier != null && (!isNamed || formulaWantedFor === state.scenario);
  if (document.activeElement !== input("formula")) input("formula").value = isNamed ? "" : (path?.barrier ?? "");
  const choices = {
    showing: shown.showing,
    chosen: path?.name,
    field: path?.field.replace("inverse-", ""),
    barrier: hasFormula ? "formula" : path?.barrier,
    orbit: path?.step == null ? "" : "yes",
  };
  for (const [id, value] of Object.entries(choices)) select(id).value = value ?? "";
  const offers = {
    showing: pictures.length > 1,
    controls: shown.canBeLive && shown.showing === "",
    chosen: path,
    remove: path,
    readout: path,
    barrier: path?.barrier,
    formula: hasFormula,
    field: path?.field,
    orbit: path?.field && path.field !== "central-path",
  };
  for (const [id, isOffered] of Object.entries(offers)) offer(id, isOffered);
  for (const option of [...select("insert").options].slice(2))
    option.hidden = !shown.hasOptimum && option.value !== "simplex";
  for (const id of /** @type {const} */ ([...SWITCHES, "lens"])) {
    input(id).checked = Boolean(id === "lens" ? shown.lens : state[id]);
    offer(id, shown.switches?.includes(id));
  }
  for (const layer of LAYERS) {
    input(`layer-${layer}`).checked = Boolean(shown.layers?.includes(layer));
    offer(`layer-${layer}`, shown.possibleLayers?.includes(layer));
  }
}

/**
 * @param {Engine} engine
 * @param {Journal} journal
 */
export function listenToControls(engine, journal) {
  /** @type {(kind: string, value: unknown) => void} */
  const edit = (kind, value) => {
    journal.begin();
    engine.edit(kind, value);
  };
  /** @type {(change: Partial<State>) => void} */
  const set = (change) => {
    journal.begin();
    engine.set(change);
  };
  /** @type {(kind: string, value: unknown) => void} */
  const choose = (kind, value) => {
    journal.begin();
    engine.adjust(kind, value);
  };
  for (const [id, [toValue]] of Object.entries(SLIDERS)) {
    input(id).oninput = () => {
      journal.begin(id);
      engine.adjust(id === "depth" ? "log10-depth" : id, toValue(input(id).valueAsNumber));
    };
    input(id).onchange = input(id).onblur = () => journal.end();
  }
  for (const id of SWITCHES) input(id).onchange = () => set({ [id]: input(id).checked });
  element("switches").onchange = ({ target }) => {
    if (target === input("lens") || LAYERS.some((layer) => target === input(`layer-${layer}`)))
      edit("look", { lens: input("lens").checked, layers: LAYERS.filter((layer) => input(`layer-${layer}`).checked) });
  };
  select("showing").onchange = () => set({ showing: select("showing").value });
  select("chosen").onchange = () => set({ chosen: select("chosen").value });
  select("field").onchange = () => choose("field", select("field").value);
  select("barrier").onchange = () => {
    // Until a formula is typed, the barrier stays as it is.
    formulaWantedFor = select("barrier").value === "formula" ? engine.state.scenario : null;
    if (formulaWantedFor === null) choose("barrier", select("barrier").value);
    else engine.refresh();
  };
  input("formula").onchange = () => {
    edit("barrier", input("formula").value);
    input("formula").blur();
  };
  select("orbit").onchange = () => choose("orbit", Boolean(select("orbit").value));
  element("remove").onclick = () => edit("add", false);
  element("add-pasted").onclick = () =>
    edit("iterates", [find("pasted", HTMLTextAreaElement).value, Boolean(select("pasted-kind").value)]);
  onPick("insert", (kind) => edit("insert", kind));
}
