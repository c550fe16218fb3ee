// Small helpers for the document.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

/** @param {string} id */
export const element = (id) => find(id, HTMLElement);
/** @param {string} id */
export const input = (id) => find(id, HTMLInputElement);
/** @param {string} id */
export const select = (id) => find(id, HTMLSelectElement);

/**
 * Shows a control with its label, or hides both.
 * @param {string} id
 * @param {unknown} isOffered
 */
export function offer(id, isOffered) {
  (element(id).closest("label") ?? element(id)).hidden = !isOffered;
}

/**
 * Leaves a text alone if it is the same, which spares its layout and keeps a selection in it.
 * @param {Element} target
 * @param {string} text
 */
export function write(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * Gives a list so many children, and keeps those that it has.
 * @param {string} id
 * @param {number} count
 * @param {(index: number) => HTMLElement} makeChild
 * @returns {HTMLElement[]}
 */
export function fitChildren(id, count, makeChild) {
  const list = element(id);
  while (list.childElementCount > count) list.lastElementChild?.remove();
  for (let index = list.childElementCount; index < count; index++) list.append(makeChild(index));
  return /** @type {HTMLElement[]} */ ([...list.children]);
}

/** @param {string} tag */
export const make = (tag) => document.createElement(tag);

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @returns {SVGElement}
 */
export function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/**
 * @param {number} value
 * @returns {string}
 */
export function brief(value) {
  const size = Math.abs(value);
  return size === 0 || (size >= 1e-3 && size < 1e5)
    ? String(Number(value.toPrecision(3)))
    : value.toExponential(1).replace(/\.0|\+/g, "");
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} content
 */
export function download(name, type, content) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/**
 * Changes only the part that differs, and leaves the caret after it, as typing would.
 * @param {HTMLTextAreaElement} box
 * @param {string} text
 */
export function retype(box, text) {
  const old = box.value;
  if (old === text) return;
  const shortest = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shortest && old[head] === text[head]) head++;
  while (tail < shortest - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const mode = document.activeElement === box ? "end" : "preserve";
  box.setRangeText(text.slice(head, text.length - tail), head, old.length - tail, mode);
}

/**
 * The same for a change that the user did not make here, which must not move what they type next.
 * @param {HTMLTextAreaElement} box
 * @param {string} text
 */
export function rewrite(box, text) {
  if (box.value === text) return;
  const [old, caret] = [box.value, box.selectionEnd];
  retype(box, text);
  // The caret's line, or the one that it has just ended. Of several alike, it is found by its count.
  const line = old.slice(old.lastIndexOf("\n", caret - 2) + 1, caret);
  if (document.activeElement !== box || !line) return;
  const [count, parts] = [old.slice(0, caret).split(line).length - 1, text.split(line)];
  const place = parts.slice(0, count).join(line).length + line.length;
  if (count < parts.length) box.setSelectionRange(place, place);
}

/**
 * A menu of actions. Keys only browse it, until Enter is pressed.
 * @param {string} id
 * @param {(value: string) => void} act
 */
export function onPick(id, act) {
  const menu = select(id);
  let isBrowsing = false;
  const pick = () => {
    const { value } = menu;
    menu.value = "";
    if (value) act(value);
  };
  menu.onkeydown = (event) => {
    isBrowsing = !event.altKey && !["Enter", " ", "Tab"].includes(event.key);
    if (event.key !== "Enter" || !menu.value) return;
    event.preventDefault();
    pick();
  };
  menu.onkeyup = menu.onpointerdown = () => {
    isBrowsing = false;
  };
  menu.onchange = () => isBrowsing || pick();
  menu.onblur = () => {
    menu.value = "";
  };
}

/**
 * Leaves a menu alone if it has these choices already, since that is quicker.
 * @param {string} id
 * @param {[text: string, value: string][]} choices
 */
export function fill(id, choices) {
  const now = [...select(id).options].map((option) => [option.text, option.value]);
  if (JSON.stringify(now) !== JSON.stringify(choices))
    select(id).replaceChildren(...choices.map(([text, value]) => new Option(text, value)));
}

/**
 * A list of texts, which is hidden if there are none.
 * @param {string} id
 * @param {string[]} texts
 */
export function list(id, texts) {
  for (const [index, item] of fitChildren(id, texts.length, () => make("li")).entries()) write(item, texts[index]);
  element(id).hidden = texts.length === 0;
}
