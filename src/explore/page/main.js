// The page: its state, its two editors, and the menu of examples.

import { listenToControls, showControls } from "./controls.js";
import { element, find, input, list, offer, onPick, retype, rewrite, select, write } from "./dom.js";
import { Engine, faultOf } from "./engine.js";
import { listenToDownloads, listenToOpening } from "./files.js";
import { Journal, stateInAddress } from "./journal.js";
import { ask, saved } from "./link.js";
import { forPage, showError } from "./messages.js";
import { Pointer } from "./pointer.js";
import { View } from "./view.js";

/** @import { Answer, Fault, Look, Shown, State } from "./engine.js" */

/** After a pause this long, further typing is undone apart. */
const PAUSE_MS = 1000;
/** During a drag the picture follows every move, and all else only this often. */
const WORDS_MS = 200;
/** @type {State} */
const BLANK = {
  scenario: "",
  typed: "",
  program: null,
  chosen: "",
  showing: null,
  arrows: false,
  center: false,
  outer: false,
  dual: false,
};

const state = { ...BLANK };
const view = new View();
const engine = new Engine(state, show, (isSlow) => offer("busy", isSlow));
const journal = new Journal(restore, (canUndo, canRedo) => {
  find("undo", HTMLButtonElement).disabled = !canUndo;
  find("redo", HTMLButtonElement).disabled = !canRedo;
});
const pointer = new Pointer(engine, journal, view);
const editor = find("scenario", HTMLTextAreaElement);
const program = find("program", HTMLTextAreaElement);
let wordsDue = 0;
/** @type {string?} What to download, if that is not the scenario as it stands. */
let runnable = null;

/** @param {Partial<State> & Look} kept An older address holds the look beside the scenario. */
function restore(kept) {
  const known = { ...BLANK, ...Object.fromEntries(Object.entries(kept).filter(([key]) => key in BLANK)) };
  const { lens, layers, view } = kept;
  pointer.forget();
  engine.replace(
    { ...known, typed: known.program ?? known.typed },
    (lens ?? layers ?? view) == null ? undefined : { lens, layers, view },
  );
  retype(editor, state.scenario);
  retype(program, state.typed);
}

/** @param {Shown} shown */
function showWords({ title, description, summary, warningCount, sentences, path, verdict }) {
  write(element("title"), title);
  element("title").title = title;
  document.title = `${title} – polyflow`;
  write(element("description"), forPage(description));
  write(element("summary"), forPage(summary));
  write(
    element("warning-count"),
    warningCount ? `, with ${warningCount} ${warningCount > 1 ? "warnings" : "warning"}` : "",
  );
  write(element("sentence"), sentences.find(([name]) => name === path?.name)?.[1] ?? "");
  for (const [index, part] of [...element("verdict").children].entries()) write(part, verdict?.[index] ?? "");
  element("verdict").classList.toggle("without-optimum", ["Infeasible", "Unbounded"].includes(verdict?.[0] ?? ""));
}

/**
 * @param {Answer} answer
 * @param {boolean} isLatest False if the controls have moved on since it was asked for.
 */
function show(answer, isLatest) {
  const { shown, error } = answer;
  if (shown && engine.isHeld && performance.now() < wordsDue) {
    view.showPicture(shown);
    pointer.take(answer);
    document.body.dataset.settled = String(isLatest);
    return;
  }
  wordsDue = performance.now() + WORDS_MS;
  rewrite(editor, state.scenario);
  rewrite(program, state.typed);
  showError(error);
  list("reading", answer.reading ?? []);
  list("slips", answer.slips?.map(forPage) ?? []);
  runnable = answer.runnable ?? null;
  if (shown || state.program !== null) offer("program", state.program !== null || answer.program != null);
  if (shown) {
    showWords(shown);
    view.show(shown);
    pointer.take(answer);
    if (isLatest || !shown.paths.includes(state.chosen))
      Object.assign(state, {
        chosen: shown.path?.name ?? state.chosen,
        showing: shown.canBeLive ? shown.showing : state.showing,
      });
  }
  if (isLatest) {
    const isStale = !engine.isCurrent;
    document.body.classList.toggle("stale", isStale);
    for (const id of ["showing", "toolbar", "picture", "controls"]) element(id).inert = isStale;
    find("save-figure", HTMLButtonElement).disabled = isStale || !view.shown?.picture;
    // The scenario would be that of an older program.
    find("save-scenario", HTMLButtonElement).disabled = state.program !== null;
    offer("toolbar", view.shown);
    if (view.shown) showControls(view.shown, state);
  }
  journal.record(state);
  document.body.dataset.settled = String(isLatest);
}

/**
 * @param {HTMLTextAreaElement} box
 * @param {(text: string) => void} take
 */
function listenToTyping(box, take) {
  let pause = 0;
  box.onbeforeinput = (event) => {
    // Text that is about to be deleted or typed over must be an entry of its own.
    if (box.selectionStart !== box.selectionEnd) journal.end();
    journal.begin(`${box.id} ${event.inputType.startsWith("delete")}`);
  };
  box.oninput = () => {
    clearTimeout(pause);
    pause = setTimeout(() => journal.end(), PAUSE_MS);
    pointer.forget();
    take(box.value);
    journal.record(state);
  };
}

/** The title, as a name that any file system takes. */
function fileStem() {
  const words = view.shown?.title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const stem = [...words.slice(0, 8).join("-")].slice(0, 60).join("");
  return /^(con|prn|aux|nul|com\d|lpt\d|)$/.test(stem) ? "scenario" : stem;
}

function listenToHeader() {
  element("undo").onclick = () => journal.move(-1);
  element("redo").onclick = () => journal.move(1);
  window.onkeydown = (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    // What is typed there is not yet part of the scenario.
    if ([element("pasted"), element("formula")].some((box) => box === event.target)) return;
    event.preventDefault();
    journal.move(key === "y" || event.shiftKey ? 1 : -1);
  };
  element("cancel").onclick = () => {
    engine.cancel();
    fail(faultOf("Cancelled."));
  };
}

/** @param {Fault} error */
function fail(error) {
  show({ scenario: state.scenario, error }, true);
}

/**
 * @param {string} scenario
 * @param {string} tool
 */
function begin(scenario, tool = "tool-start") {
  journal.begin();
  offer("notice", false);
  input(tool).checked = true;
  restore({ scenario });
  journal.record(state);
}

const menu = await ask("examples").catch((cause) => {
  showError(faultOf(cause));
  throw cause;
});
const { opening, template, examples, topics } =
  /** @type {{ opening: string, template: string, examples: [string, string][], topics: [string, [string, string][]][] }} */ (
    menu
  );
for (const [label, members] of topics) {
  const group = Object.assign(document.createElement("optgroup"), { label });
  group.append(...members.map(([name, title]) => new Option(title, name)));
  select("example").append(group);
}
onPick("example", (name) => {
  const scenario = new Map(examples).get(name) ?? template;
  begin(scenario, scenario === template ? "tool-shape" : "tool-start");
});
listenToControls(engine, journal);
listenToTyping(editor, (scenario) => engine.replace({ scenario }));
listenToTyping(program, (text) => engine.type(text));
listenToHeader();
listenToOpening(begin, fail);
listenToDownloads(
  state,
  fileStem,
  () => runnable ?? state.scenario,
  (answer) => show(answer, true),
);
const inAddress = stateInAddress();
if (inAddress.scenario === undefined && /^#(%7B|{)/i.test(location.hash)) {
  write(
    element("notice"),
    "This address was cut short or damaged, so its program could not be opened. An example is shown.",
  );
  offer("notice", true);
}
restore(inAddress.scenario === undefined ? { scenario: opening, ...saved } : inAddress);
