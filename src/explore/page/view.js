// The picture, the slack chart and the visit list, and the marks that link them.

import { brief, element, fitChildren, input, make, offer, shape, write } from "./dom.js";

/** @import { Drawing, Path, PathPoint, Pixel, Shown, Visit } from "./engine.js" */

/** @type {Pixel} Where the objective's arrow turns. */
export const DIAL = [642, 38];
export const DIAL_RADIUS = 30;
const SWATCH_WIDTH = 2.2;
/** How near a mouse must be to take hold of something, in the drawing's pixels, and a finger, in the screen's. */
const REACH = 13;
const FINGER = 22;

/**
 * @param {string} id
 * @param {Drawing | undefined} drawing
 * @param {SVGElement[]} marks
 */
function mount(id, drawing, marks) {
  if (!drawing) return element(id).replaceChildren();
  const frame = shape("svg", { viewBox: `0 0 ${drawing.size.join(" ")}` });
  const figure = new DOMParser().parseFromString(drawing.svg, "image/svg+xml").documentElement;
  figure.style.cssText = `width: ${drawing.canvas[0]}px; height: ${drawing.canvas[1]}px; pointer-events: none`;
  frame.append(figure, ...marks);
  element(id).replaceChildren(frame);
}

/**
 * @param {string} id
 * @param {MouseEvent} event
 * @returns {Pixel} Where the pointer is, in the drawing's own pixels.
 */
export function pointerIn(id, event) {
  const toScreen = element(id).querySelector("svg")?.getScreenCTM();
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toScreen?.inverse());
  return [x, y];
}

/**
 * @param {PointerEvent} event
 * @returns {number} In the picture's own pixels.
 */
export function reachOf({ pointerType }) {
  const scale = element("picture").querySelector("svg")?.getScreenCTM()?.a ?? 1;
  return pointerType === "touch" ? Math.max(REACH, FINGER / scale) : REACH;
}

/**
 * @param {Pixel[]} places
 * @param {Pixel} at
 * @param {number} reach
 * @returns {number} The index of the nearest place within reach, or -1.
 */
export function nearest(places, at, reach) {
  const distances = places.map(([x, y]) => Math.hypot(x - at[0], y - at[1]));
  const least = Math.min(reach, ...distances);
  return distances.indexOf(least);
}

/** @param {number} angle */
function dial(angle) {
  const [x, y] = DIAL;
  const caption = shape("text", { class: "caption", x, y: y + DIAL_RADIUS + 14 });
  caption.textContent = "objective";
  const transform = `translate(${x} ${y}) rotate(${-angle})`;
  return [
    shape("circle", { class: "dial", cx: x, cy: y, r: DIAL_RADIUS }),
    shape("path", { class: "needle", d: "M-20 0H22m-9 -6l9 6l-9 6", transform }),
    caption,
  ];
}

/** @param {Path["arrival"] | undefined} arrival */
function showArrival(arrival) {
  offer("arrival", arrival);
  write(element("arrival-about"), arrival?.about ?? "");
  const rows = fitChildren("arrival-rows", arrival?.rows.length ?? 0, () => {
    const row = make("tr");
    row.append(make("td"), make("td"), make("td"));
    return row;
  });
  for (const [index, texts] of arrival?.rows.entries() ?? [])
    for (const [column, text] of texts.entries()) write(rows[index].children[column], text);
}

export class View {
  /** @type {Shown?} */
  shown = null;
  /** @type {string | undefined} */
  #charted;
  /** How far the page was scrolled when the tooltip was placed. */
  #toldAt = 0;
  #halo = shape("circle", { class: "halo", r: 14 });
  #cursor = shape("circle", { class: "cursor", r: 6 });
  #dualCursor = shape("circle", { class: "cursor", r: 6 });
  #rule = shape("path", { class: "rule" });
  /** What the pointer can take hold of. */
  extraMarks = shape("g", {});

  constructor() {
    input("scrub").oninput = () => this.mark(input("scrub").valueAsNumber);
    element("chart").onpointermove = element("chart").onpointerdown = (event) => this.hoverChart(event);
    element("visits").onpointerleave = (event) => this.leave(event);
    // The event of a scroll may come after the tooltip that the scroll led to.
    window.addEventListener("scroll", () => {
      if (window.scrollY !== this.#toldAt) this.tell(undefined);
    });
    element("visits").addEventListener("focusout", () => this.tell(undefined));
  }

  /** @param {PointerEvent} event A finger leaves as soon as it has tapped, and what it asked for must stay. */
  leave({ pointerType }) {
    if (pointerType !== "touch") this.tell(undefined);
  }

  /** @param {Shown} shown */
  showPicture(shown) {
    this.shown = shown;
    const { objective } = shown;
    mount("picture", shown.picture, [
      ...(objective == null ? [] : dial(objective)),
      this.#halo,
      this.extraMarks,
      this.#cursor,
    ]);
    mount("dual-picture", shown.dualPicture ?? undefined, [this.#dualCursor]);
    document.body.classList.toggle("with-dual", Boolean(shown.dualPicture));
  }

  /** @param {Shown} shown */
  show(shown) {
    const { path } = shown;
    this.showPicture(shown);
    if (path?.chart.svg !== this.#charted) mount("chart", path?.chart, [this.#rule]);
    this.#charted = path?.chart.svg;
    element("stage").classList.toggle("still", shown.showing !== "");
    const count = path?.visitCount ?? 0;
    const cut = count > (path?.visits.length ?? 0) ? `; the first ${path?.visits.length} are listed` : "";
    write(element("visit-count"), `${count.toLocaleString("en")} ${count === 1 ? "vertex" : "vertices"} visited${cut}`);
    this.#listVisits(path?.visits ?? []);
    showArrival(path?.arrival);
    const [drawn, all] = [path?.inequalities.length ?? 0, path?.slackCount ?? 0];
    write(element("omitted"), drawn < all ? `Of the ${all} slacks, the ${drawn} that get smallest are shown.` : "");
    input("scrub").max = String((path?.points.length ?? 1) - 1);
    this.mark(0);
  }

  /** @param {Visit[]} visits */
  #listVisits(visits) {
    const items = fitChildren("visits", visits.length, (index) => {
      const [item, button] = [make("li"), make("button")];
      button.onpointerenter = button.onfocus = () => this.mark(this.shown?.path?.visits[index].point ?? 0, index);
      item.append(button);
      return item;
    });
    for (const [index, { label, about }] of visits.entries()) {
      const button = /** @type {HTMLElement} */ (items[index].firstElementChild);
      write(button, label);
      button.title = about;
    }
  }

  /** @param {PathPoint | undefined} point */
  #listSlacks(point) {
    /** @type {(slack: number, position: number) => string} */
    const text = (slack, position) =>
      slack > 0 && slack < 1e-307 ? `1e${Math.round(point?.logs?.[position] ?? -307)}` : brief(slack);
    const slacks = point?.slacks.map(text) ?? [];
    const inequalities = this.shown?.path?.inequalities ?? [];
    const rows = fitChildren("slacks", inequalities.length, () => {
      const row = make("li");
      const swatch = shape("svg", { viewBox: "0 0 28 6", "aria-hidden": "true" });
      swatch.append(shape("path", { d: "M1 3H27", "stroke-width": SWATCH_WIDTH, "stroke-linecap": "round" }));
      row.append(swatch, make("span"), make("output"));
      return row;
    });
    for (const [position, [name, [color, dashes]]] of inequalities.entries()) {
      const [swatch, label, value] = rows[position].children;
      swatch.setAttribute("stroke", color);
      swatch.setAttribute("stroke-dasharray", dashes.map((length) => SWATCH_WIDTH * length).join(" ") || "none");
      write(label, name);
      write(value, slacks[position] ?? "not kept");
    }
  }

  /**
   * Marks one point of the path everywhere, and a visit: by default the last one before it.
   * @param {number} index
   * @param {number} [visit]
   */
  mark(index, visit) {
    const path = this.shown?.path;
    const point = path?.points[index];
    const current = visit ?? path?.visits.findLastIndex((each) => each.point <= index) ?? -1;
    const unkept = path?.visits[visit ?? -1]?.isKept === false ? path.visits[current] : undefined;
    /** @type {(mark: SVGElement, at: Pixel | undefined) => void} */
    const move = (mark, at) => mark.setAttribute("transform", `translate(${at?.join(" ") ?? "-99 -99"})`);
    move(this.#cursor, unkept?.at ?? (index > 0 ? point?.at : undefined));
    move(this.#dualCursor, index > 0 && !unkept ? (point?.inDual ?? undefined) : undefined);
    move(this.#halo, path?.visits[current]?.at);
    this.#rule.setAttribute("d", point ? `M${point.across} 4V148` : "");
    element("visits")
      .querySelectorAll("button")
      .forEach((button, position) => {
        button.classList.toggle("current", position === current);
      });
    input("scrub").valueAsNumber = index;
    write(element("scrub-value"), point ? brief((unkept ?? point).time) : "");
    element("scrub-value").title = path?.clock ?? "";
    this.#listSlacks(unkept ? undefined : point);
    const label = path?.visits[current]?.label;
    const vertex = visit === undefined ? undefined : this.shown?.vertices?.find((each) => each.label === label);
    // Measuring forces a layout, which a drag should not wait for.
    const { left, top } = vertex ? element("visits").getBoundingClientRect() : { left: 0, top: 0 };
    // Below the list it would cover the slacks.
    this.tell(vertex?.lines, left, top + 10, true);
  }

  /**
   * @param {string[] | undefined} lines
   * @param {number} x
   * @param {number} y
   * @param {boolean} isAbove
   */
  tell(lines, x = 0, y = 0, isAbove = false) {
    const tip = element("tip");
    tip.hidden = !lines;
    this.#toldAt = window.scrollY;
    if (!lines) return;
    tip.textContent = lines.join("\n");
    tip.style.left = "0";
    const { clientWidth, clientHeight } = document.documentElement;
    const fitsBelow = !isAbove && y + 14 + tip.offsetHeight < clientHeight;
    tip.style.top = `${Math.max(4, fitsBelow ? y + 14 : Math.min(y - 14, clientHeight) - tip.offsetHeight)}px`;
    tip.style.left = `${Math.max(4, Math.min(x + 14, clientWidth - tip.offsetWidth - 4))}px`;
  }

  /** @param {PointerEvent} event */
  hoverPicture(event) {
    const [at, reach] = [pointerIn("picture", event), reachOf(event)];
    const { vertices = [], path } = this.shown ?? {};
    const visit = nearest(path?.visits.map((each) => each.at) ?? [], at, reach);
    const point =
      visit >= 0 ? (path?.visits[visit].point ?? -1) : nearest(path?.points.map((each) => each.at) ?? [], at, reach);
    if (point >= 0) this.mark(point, visit >= 0 ? visit : undefined);
    this.tell(
      vertices[
        nearest(
          vertices.map((vertex) => vertex.at),
          at,
          reach,
        )
      ]?.lines,
      event.clientX,
      event.clientY,
      event.pointerType === "touch",
    );
  }

  /** @param {PointerEvent} event */
  hoverChart(event) {
    const places = this.shown?.path?.points.map((point) => /** @type {Pixel} */ ([point.across, 0])) ?? [];
    this.mark(Math.max(0, nearest(places, [pointerIn("chart", event)[0], 0], Infinity)));
  }
}
