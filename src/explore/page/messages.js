// Errors and notes, each beside what caused it, in words that suit the page.

import { element, find, list } from "./dom.js";
import { pageWith } from "./link.js";

/** @import { Fault } from "./engine.js" */

/** @type {Element?} The control that was used last, or null if that was anything else. */
let control = null;

for (const kind of ["pointerdown", "keydown", "input", "change"])
  document.addEventListener(
    kind,
    ({ target }) => {
      if (target instanceof Element && !target.closest("#notes")) control = target.closest("#controls > *");
    },
    true,
  );

/**
 * The engine words its messages for a terminal. A reader of the one file has no command to run.
 * @param {string} text
 */
export function forPage(text) {
  const usable = pageWith
    ? text.replace(/\n *= help: [^\n]*`polyflow [^\n]*|[;.] [^;.\n]*`polyflow [^.\n]*/g, "")
    : text;
  return usable.replace(/`([^`\n]*)`/g, "“$1”");
}

/** @param {string[]} notes */
export function showNotes(notes) {
  list("notes", notes.map(forPage));
  const place = control && !element("controls").hidden ? control : element("hint");
  if (place.nextElementSibling !== element("notes")) place.after(element("notes"));
}

/** @param {Fault} [error] */
export function showError(error) {
  Object.assign(element("error"), { hidden: !error, textContent: forPage(error?.text ?? "") });
  const faulty = error?.line == null ? undefined : element(error.isInProgram ? "program" : "scenario");
  for (const box of [element("program"), element("scenario")]) box.ariaInvalid = String(box === faulty);
  if (!error) return;
  faulty?.style.setProperty("--bad-line", String((error.line ?? 0) - 1));
  (faulty?.closest("label") ?? faulty ?? element("verdict")).after(element("error"));
  if (faulty?.id === "scenario") find("scenario-fold", HTMLDetailsElement).open = true;
  showNotes([]);
}
