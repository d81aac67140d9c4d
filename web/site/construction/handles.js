// Pointer and keyboard input on the main figure. The handles are HTML elements above the drawing:
// `touch-action` holds on those in every browser, and the rest of the figure still scrolls the page.

import { html } from "./dom.js";
import { toPoints } from "./model.js";
import { decimal, pair } from "./notation.js";
import { distance, moved } from "./plane.js";

/** @typedef {import("./model.js").Model} Model */
/** @typedef {import("./model.js").SchemePoint} SchemePoint */
/** @typedef {import("./plane.js").Plane} Plane */
/** @typedef {import("./plane.js").Point} Point */

/** How near to a point, in pixels, a hover or a tap must be. */
const PICK_RADIUS = 18;

/** As many as the slider for t has. */
const T_STEPS = 1000;

/**
 * A jump over the whole range of t must bring the point this much nearer to the pointer, in the
 * plane's units. That keeps a drag on its own branch where the curve crosses itself.
 */
const JUMP_COST = 2;

/** @type {Record<string, Point | undefined>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowDown: { x: 0, y: -1 },
  ArrowUp: { x: 0, y: 1 },
};

/**
 * @param {Plane} plane
 * @param {Model} model
 */
export function addHandles(plane, model) {
  const layer = html("div", "handles");
  const apex = apexHandle(model);
  /** @type {HTMLElement[]} */
  let controls = [];
  plane.element.append(layer);

  model.watch(() => {
    if (controls.length !== model.controls.length) {
      controls = model.controls.map((_, index) => controlHandle(model, index));
      layer.replaceChildren(...controls, apex);
    }
    model.controls.forEach((point, index) => {
      plane.place(controls[index], point);
      controls[index].setAttribute("aria-label", `Control point ${index} at ${pair(point)}`);
    });
    plane.place(apex, model.apex);
    apex.hidden = model.shown < model.degree;
    apex.setAttribute("aria-valuenow", decimal(model.t, 3));
    apex.setAttribute("aria-valuetext", `t = ${decimal(model.t)}, at ${pair(model.apex)}`);
  });
  followPointer(plane, model, layer);
}

/**
 * @param {Model} model
 * @param {number} index
 * @returns {HTMLElement}
 */
function controlHandle(model, index) {
  const handle = html("button", "handle", [], {
    type: "button",
    "aria-description": "The arrow keys move it, and farther with Shift.",
  });
  handle.addEventListener("focus", () => model.choose({ level: 0, index }));
  onArrow(handle, (arrow, steps) => {
    model.movePoint(index, moved(model.controls[index], arrow, 0.1 * steps));
  });
  return handle;
}

/**
 * @param {Model} model
 * @returns {HTMLElement}
 */
function apexHandle(model) {
  const handle = html("div", "handle", [], {
    role: "slider",
    tabindex: 0,
    "aria-label": "Point on the curve",
    "aria-valuemin": 0,
    "aria-valuemax": 1,
  });
  handle.addEventListener("focus", () => model.choose(model.apex));
  onArrow(handle, ({ x, y }, steps) => model.scrub(model.t + 0.01 * steps * (x + y)));
  return handle;
}

/**
 * @param {HTMLElement} handle
 * @param {(arrow: Point, steps: number) => void} action
 */
function onArrow(handle, action) {
  handle.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (arrow && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      action(arrow, event.shiftKey ? 10 : 1);
    }
  });
}

/**
 * @param {Plane} plane
 * @param {Model} model
 * @param {HTMLElement} layer Holds the control points' handles in order, and then the apex's.
 */
function followPointer(plane, model, layer) {
  const surface = plane.element;
  /** @type {{ pointer: number, point: SchemePoint, grip: Point } | null} */
  let drag = null;

  /** @type {(event: MouseEvent) => SchemePoint | null} */
  const pick = (event) => {
    const pointer = plane.locate(event);
    const visible = model.levels.slice(0, model.shown + 1).flat();
    if (event.target instanceof Node && layer.contains(event.target)) {
      // Handles overlap on a phone, and the topmost is not always the nearest.
      return nearest(visible.filter(({ level }) => level === 0 || level === model.degree), pointer);
    }
    const point = nearest(visible, pointer);
    return distance(point, pointer) * plane.scale < PICK_RADIUS ? point : null;
  };

  layer.addEventListener("pointerdown", (event) => {
    const point = pick(event);
    if (point && !drag && event.button === 0) {
      drag = { pointer: event.pointerId, point, grip: moved(point, plane.locate(event), -1) };
      const handle = layer.children[point.level === 0 ? point.index : model.controls.length];
      handle.setPointerCapture(event.pointerId);
      /** @type {HTMLElement} */ (handle).focus({ preventScroll: true });
      model.choose(point);
    }
  });
  // The browser would move the focus to the topmost handle.
  layer.addEventListener("mousedown", (event) => event.preventDefault());
  surface.addEventListener("pointermove", (event) => {
    if (drag?.pointer === event.pointerId) {
      const target = moved(plane.locate(event), drag.grip, 1);
      if (drag.point.level === 0) {
        model.movePoint(drag.point.index, target);
      } else {
        model.scrub(nearestT(model, target));
      }
    } else if (!drag && event.pointerType !== "touch") {
      model.hover(pick(event));
    }
  });
  // On the document, since a handle that is removed during its drag reports the loss there.
  document.addEventListener("lostpointercapture", (event) => {
    if (drag?.pointer === event.pointerId) {
      drag = null;
    }
  });
  surface.addEventListener("pointerleave", () => model.hover(null));
  plane.drawing.addEventListener("click", (event) => {
    const point = pick(event);
    if (point) {
      model.choose(point);
    }
  });
}

/**
 * @param {SchemePoint[]} points
 * @param {Point} target
 * @returns {SchemePoint}
 */
function nearest(points, target) {
  return points.reduce((a, b) => (distance(b, target) < distance(a, target) ? b : a));
}

/**
 * @param {Model} model
 * @param {Point} target
 * @returns {number} The t whose point best follows a pointer at `target`.
 */
function nearestT(model, target) {
  const distances = toPoints(model.curve.samples(T_STEPS)).map((point) => distance(point, target));
  // Only local minima compete, or the cost of moving would hold the point behind the pointer.
  const costs = distances.map((here, i) => {
    const minimum = here <= (distances[i - 1] ?? here) && here <= (distances[i + 1] ?? here);
    return minimum ? here + JUMP_COST * Math.abs(i / T_STEPS - model.t) : Infinity;
  });
  return costs.indexOf(Math.min(...costs)) / T_STEPS;
}
