// What the pointer and the keys do in the picture: place a start, reshape a polygon, ask for a route, turn a solid.

import { element, fill, find, input, offer, onPick, shape, write } from "./dom.js";
import { forPage, showNotes } from "./messages.js";
import { DIAL, DIAL_RADIUS, nearest, pointerIn, reachOf } from "./view.js";

/** @import { Answer, Engine, Pixel, Shown, Side, Vertex } from "./engine.js" */
/** @import { Journal } from "./journal.js" */
/** @import { View } from "./view.js" */
/** @typedef {(at: Pixel) => void} Drag */
/** @typedef {{ drag?: Drag, click?: Drag, isImmediate?: boolean }} Gesture What a drag does, and a mere click. */

/** How far the pointer must move for a drag, as a share of its reach. */
const SLIP = 0.25;
/** Below this, the picture has its legend. */
const LEGEND_TOP = 430;
const HINTS = {
  start: "Click or drag to place the start, or use the arrow keys. It snaps onto edges.",
  shape: "Drag an edge or a vertex. Choose an edge by a click or the arrow keys; Delete removes it.",
  route: "Click vertices in turn, each a better neighbor of the last.",
  solid: "Drag to turn the solid, or use the arrow keys. Click vertices in turn to ask for a route.",
  none: "",
};

/**
 * @param {Side} side
 * @param {Pixel} at
 * @returns {Pixel} The side's point that is nearest.
 */
function foot({ ends: [[x0, y0], [x1, y1]] }, [x, y]) {
  const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1);
  const share = Math.max(0, Math.min(1, along));
  return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
}

export class Pointer {
  /** @type {string[]} The labels of the vertices clicked so far. */
  #route = [];
  /** @type {string?} Why no trajectory goes on to the last of them. */
  #refusal = null;
  /** @type {string?} The scenario that the route is about; null while a route is being asked for. */
  #routed = null;
  /** @type {number?} The number of the chosen inequality. */
  #side = null;
  #isTurning = false;
  /** That of the pointer that is down. */
  #reach = 0;
  /** The scenario that the notes are about. */
  #noted = "";
  #marks = shape("g", {});

  /**
   * @param {Engine} engine
   * @param {Journal} journal
   * @param {View} view
   */
  constructor(engine, journal, view) {
    this.engine = engine;
    this.journal = journal;
    this.view = view;
    view.extraMarks = this.#marks;
    this.#listenToPicture();
    this.#listenToTools();
  }

  /** @returns {keyof typeof HINTS} */
  get tool() {
    const shown = this.view.shown;
    if (!shown?.isPolygon) return shown?.view ? "solid" : "none";
    return input("tool-route").checked ? "route" : input("tool-shape").checked && shown.sides ? "shape" : "start";
  }

  forget() {
    this.#route = [];
    this.#refusal = this.#side = null;
  }

  /** @param {Answer} answer */
  take({ scenario, refusal = null, notes = [] }) {
    const isOfRoute = this.#routed === null && this.#route.length > 1;
    if (!isOfRoute && !this.#isTurning && scenario !== this.#routed) [this.#route, this.#refusal] = [[], null];
    if (isOfRoute) this.#refusal = refusal;
    if (this.engine.isSettled) [this.#routed, this.#isTurning] = [scenario, false];
    // The answer to the end of a drag has no edit of its own, and leaves the drag's notes.
    const told = refusal && !isOfRoute ? [`That cannot be done: ${refusal}`] : notes;
    if (told.length > 0 || scenario !== this.#noted) showNotes(told);
    this.#noted = scenario;
    this.show();
  }

  show() {
    const { tool } = this;
    const { isPolygon, sides, vertices = [] } = this.view.shown ?? {};
    const route = this.#route.flatMap((label) => vertices.filter((vertex) => vertex.label === label));
    if (route.length < this.#route.length) this.forget();
    const side = sides?.find(({ number }) => number === this.#side);
    if (isPolygon) input(`tool-${tool}`).checked = true;
    const offers = { tools: isPolygon, "tool-shape": sides, cut: tool === "shape", drop: tool === "shape" };
    const routing = {
      "clear-route": this.#route.length,
      through: !["start", "shape"].includes(tool) && vertices.length,
    };
    for (const [id, isOffered] of Object.entries({ ...offers, ...routing })) offer(id, isOffered);
    if (routing.through)
      fill("through", [
        ["Route through…", ""],
        ...vertices.map(({ label }) => /** @type {[string, string]} */ ([label, label])),
      ]);
    find("drop", HTMLButtonElement).disabled = !side;
    const asked = this.#route.length > 0 ? `Route ${this.#route.join(" → ")}` : "";
    const about = this.#refusal ? `${asked}: ${forPage(this.#refusal)}` : asked && `${asked}. Click the next vertex.`;
    write(element("hint"), about || (tool === "shape" && side ? `Chosen: ${side.text}` : HINTS[tool]));
    element("hint").classList.toggle("refusal", Boolean(this.#refusal));
    element("picture").dataset.tool = tool;
    this.#marks.replaceChildren(...this.#handles(), ...(this.#route.length > 0 ? this.#trail(route) : []));
  }

  #handles() {
    const { tool } = this;
    const { sides, vertices = [], starts = [], movable = [] } = this.view.shown ?? {};
    /** @type {(kind: string, r: number, at: Pixel) => SVGElement} */
    const circle = (kind, r, [cx, cy]) => shape("circle", { class: kind, cx, cy, r });
    if (tool === "start") return starts.filter((_, index) => movable[index]).map((at) => circle("handle", 12, at));
    const lines = (tool === "shape" ? (sides ?? []) : []).map(({ number, ends, isRedundant }) => {
      const kind = `side${isRedundant ? " redundant" : ""}${number === this.#side ? " chosen" : ""}`;
      return shape("path", { class: kind, d: `M${ends[0]}L${ends[1]}`, "data-number": number });
    });
    const corners = (tool === "none" ? [] : vertices).map(({ at, label }) => {
      const corner = circle("corner", tool === "solid" ? 6 : 7, at);
      corner.dataset.label = label;
      return corner;
    });
    return [...lines, ...corners];
  }

  /** @param {Vertex[]} route */
  #trail(route) {
    /** @type {(kind: string, part: Vertex[]) => SVGElement} */
    const line = (kind, part) =>
      shape("path", { class: kind, d: `M${part[0].at}${part.map(({ at }) => `L${at}`).join("")}` });
    if (!this.#refusal) return [line("trail", route)];
    return [line("trail", route.slice(0, Math.max(1, route.length - 1))), line("trail refused", route.slice(-2))];
  }

  /** @param {Pixel} at */
  #vertexAt(at) {
    const vertices = this.view.shown?.vertices ?? [];
    return vertices[
      nearest(
        vertices.map((vertex) => vertex.at),
        at,
        this.#reach,
      )
    ];
  }

  /** @param {string} [label] */
  #extendRoute(label) {
    if (label === undefined) return;
    if (this.#refusal) this.#route.pop();
    this.#refusal = null;
    // A vertex that is on the route already cuts it back to there.
    this.#route = [...this.#route.slice(0, [...this.#route, label].indexOf(label)), label];
    if (this.#route.length > 1) {
      this.#routed = null;
      this.engine.edit("route", [...this.#route]);
    }
    this.show();
  }

  /**
   * @param {Pixel} from
   * @param {Pixel} by Pixels to the right and down.
   * @param {string} [base] The scenario when the drag began.
   */
  #turn([azimuth, elevation], [right, down], base) {
    const view = [Math.round(azimuth - right / 2), Math.max(-89, Math.min(89, Math.round(elevation + down / 2)))];
    // Turning changes the scenario's figure, and leaves the route as it is.
    this.#isTurning = true;
    this.engine.edit("turn", { view }, base);
  }

  /**
   * A start under the pointer is dragged, and keeps its depth. Anywhere else, one that can be moved is put there.
   * @param {Shown} shown
   * @param {Pixel} down
   * @param {boolean} isTouch
   * @returns {Gesture}
   */
  #grabStart({ paths, starts = [], movable = [] }, down, isTouch) {
    const { engine } = this;
    const free = paths.filter((_, index) => movable[index]);
    const grabbed = paths.filter((_, index) => movable[index] && nearest([starts[index]], down, this.#reach) === 0);
    /** @type {(choices: string[]) => void} */
    const choose = (choices) => {
      if (choices.length === 0) engine.edit("add", true);
      else if (!choices.includes(engine.state.chosen)) engine.state.chosen = choices[0];
    };
    /** @type {Drag} */
    const place = (at) => engine.edit("start", at);
    if (grabbed.length > 0) {
      choose(grabbed);
      return { drag: (at) => engine.edit("slide", at), click: () => engine.set({}) };
    }
    if (down[1] > LEGEND_TOP || (isTouch && this.#vertexAt(down))) return {};
    // A finger that moves on scrolls the page.
    if (isTouch) return { click: (at) => [choose(free), place(at)] };
    choose(free);
    return { drag: place, isImmediate: true };
  }

  /**
   * @param {Side[]} sides
   * @param {Pixel} down
   * @returns {Drag | undefined}
   */
  #grabShape(sides, down) {
    const [vertex, base] = [this.#vertexAt(down), this.engine.state.scenario];
    const side = vertex
      ? undefined
      : sides[
          nearest(
            sides.map((each) => foot(each, down)),
            down,
            this.#reach,
          )
        ];
    this.#side = side?.number ?? null;
    this.show();
    if (vertex) return (at) => this.engine.edit("vertex", [vertex.label, at], base);
    return side && ((at) => this.engine.edit("edge", [side.number, at], base));
  }

  /**
   * @param {Pixel} down Where the pointer went down.
   * @param {boolean} isTouch
   * @returns {Gesture}
   */
  #gestureFrom(down, isTouch) {
    const { engine, tool } = this;
    const shown = this.view.shown;
    if (!shown || !engine.isCurrent) return {};
    if (shown.objective != null && nearest([DIAL], down, DIAL_RADIUS) === 0) {
      /** @type {Drag} */
      const drag = ([x, y]) =>
        engine.edit("objective", Math.round((Math.atan2(DIAL[1] - y, x - DIAL[0]) * 180) / Math.PI));
      this.forget();
      return { drag, isImmediate: true };
    }
    if (tool === "start") return this.#grabStart(shown, down, isTouch);
    if (down[1] > LEGEND_TOP) return {};
    if (tool === "shape") return { drag: this.#grabShape(shown.sides ?? [], down) };
    const [from, base] = [shown.view, engine.state.scenario];
    /** @type {Drag | undefined} */
    const drag = from ? ([x, y]) => this.#turn(from, [x - down[0], y - down[1]], base) : undefined;
    return { drag, click: tool === "none" ? undefined : () => this.#extendRoute(this.#vertexAt(down)?.label) };
  }

  #listenToPicture() {
    const { engine, view } = this;
    const picture = element("picture");
    /** @type {{ down: Pixel } & Gesture | undefined} */
    let gesture;
    /** @type {Drag} */
    const drag = (at) => {
      engine.isHeld = true;
      view.tell(undefined);
      gesture?.drag?.(at);
    };
    picture.onpointerdown = (event) => {
      if (event.button !== 0) return;
      const down = pointerIn("picture", event);
      this.journal.begin();
      this.#reach = reachOf(event);
      gesture = { down, ...this.#gestureFrom(down, event.pointerType === "touch") };
      picture.setPointerCapture(event.pointerId);
      if (event.pointerType === "touch") view.hoverPicture(event);
      else view.tell(undefined);
      if (gesture.isImmediate) drag(down);
    };
    // Unless the finger has taken hold of something, the browser scrolls.
    picture.addEventListener("touchstart", (event) => gesture?.drag && event.preventDefault(), { passive: false });
    picture.onpointercancel = () => {
      gesture = undefined;
    };
    picture.onpointermove = (event) => {
      const at = pointerIn("picture", event);
      if (!gesture) view.hoverPicture(event);
      else if (gesture.drag && (engine.isHeld || nearest([gesture.down], at, SLIP * this.#reach) < 0)) drag(at);
    };
    picture.onlostpointercapture = () => {
      const hasDragged = engine.isHeld;
      engine.isHeld = false;
      if (!hasDragged) gesture?.click?.(gesture.down);
      else engine.refresh();
      gesture = undefined;
    };
    picture.onpointerleave = (event) => view.leave(event);
    picture.onkeydown = (event) => this.#press(event);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    /** @type {Record<string, Pixel>} */
    const moves = { ArrowLeft: [-12, 0], ArrowRight: [12, 0], ArrowUp: [0, -12], ArrowDown: [0, 12] };
    const { shown } = this.view;
    const [move, start, from] = [moves[event.key], shown?.path?.points[0].at, this.engine.look.view];
    if (["Delete", "Backspace"].includes(event.key) && this.tool === "shape") this.#drop();
    if (!move) return;
    event.preventDefault();
    this.journal.begin("keys");
    const isMovable = shown?.movable?.[shown.paths.indexOf(this.engine.state.chosen)];
    if (this.tool === "start" && start && isMovable)
      this.engine.edit("slide", [start[0] + move[0], start[1] + move[1]]);
    else if (this.tool === "solid" && from) this.#turn(from, move);
    else if (this.tool === "shape") this.#chooseNextSide(Math.sign(move[0] + move[1]));
  }

  /** @param {number} step */
  #chooseNextSide(step) {
    const sides = this.view.shown?.sides ?? [];
    const position = sides.findIndex(({ number }) => number === this.#side);
    this.#side = sides.at(position < 0 ? Math.min(step, 0) : (position + step) % sides.length)?.number ?? null;
    this.show();
  }

  #drop() {
    if (this.#side === null) return;
    this.journal.begin();
    this.engine.edit("drop", this.#side);
    this.#side = null;
  }

  #listenToTools() {
    element("tools").onchange = element("clear-route").onclick = () => {
      this.forget();
      this.show();
    };
    onPick("through", (label) => {
      this.journal.begin();
      this.#extendRoute(label);
    });
    element("drop").onclick = () => this.#drop();
    element("cut").onclick = () => {
      this.journal.begin();
      this.engine.edit("cut", true);
    };
  }
}
