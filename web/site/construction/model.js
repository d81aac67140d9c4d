// The curve, t and the reader's choices, with what the library computes from them. Every view
// watches one model and changes it only through its methods.

import { Construction } from "../pkg/casteljau_web.js";
import { CORNER, clamp, direction, distance, moved } from "./plane.js";

/** @typedef {import("./plane.js").Point} Point */
/** @typedef {import("./presets.js").Preset} Preset */
/** @typedef {{ level: number, index: number }} Position A position in the triangle. */

/**
 * A point of the triangle. `along` is how far it lies from its first parent to its second.
 * @typedef {Point & Position & { weight: number, along: number }} SchemePoint
 */

export const MAX_DEGREE = 9;

/** About a tenth of a pixel in the widest figure. */
const TOLERANCE = 0.002;

/**
 * @param {Float64Array} values x, y, x, y and so on.
 * @returns {Point[]}
 */
export function toPoints(values) {
  return Array.from({ length: values.length / 2 }, (_, i) => ({
    x: values[2 * i],
    y: values[2 * i + 1],
  }));
}

/**
 * @param {Position} a
 * @param {Position | null} b
 * @returns {boolean}
 */
export function samePosition(a, b) {
  return a.level === b?.level && a.index === b.index;
}

/**
 * @param {Point} point
 * @returns {Point}
 */
function withinPlane({ x, y }) {
  return { x: clamp(x, 0, CORNER.x), y: clamp(y, 0, CORNER.y) };
}

export class Model {
  t = 0.4;
  playing = false;
  /** @type {(Point & { weight: number })[]} */
  controls = [];
  /** The control point that the weight slider and the buttons act on. */
  current = 1;
  /** The last level that is shown. */
  shown = 0;
  /** @type {Position} */
  chosen = { level: 0, index: 0 };
  /** @type {Position | null} */
  hovered = null;
  /** @type {Preset | null} The preset whose points are still where it put them. */
  preset = null;
  /** @type {SchemePoint[][]} The triangle at t, as `levels[level][index]`. */
  levels = [];
  /** @type {Point[][]} The polylines of the curve before and after t. */
  halves = [];
  /** @type {(() => void)[]} */
  #watchers = [];

  /** @param {Preset} preset */
  constructor(preset) {
    this.#takePreset(preset);
    this.curve = this.#buildCurve();
    this.#evaluate();
  }

  get degree() {
    return this.controls.length - 1;
  }

  /** The point on the curve. */
  get apex() {
    return this.levels[this.degree][0];
  }

  /** The point that the views explain. */
  get inspected() {
    const { level, index } = this.hovered ?? this.chosen;
    return this.levels[level][index];
  }

  /** Whether the weights have any effect. */
  get weighted() {
    return this.controls.some(({ weight }) => weight !== this.controls[0].weight);
  }

  /**
   * @param {Position} position
   * @returns {SchemePoint[]} The two points that it is made from, or none for a control point.
   */
  parents({ level, index }) {
    return level === 0 ? [] : this.levels[level - 1].slice(index, index + 2);
  }

  /**
   * @param {Position} position
   * @returns {SchemePoint[]} The one or two points made from it, or none for the apex.
   */
  children({ level, index }) {
    return this.levels[level + 1]?.slice(Math.max(index - 1, 0), index + 1) ?? [];
  }

  /** @returns {SchemePoint[][]} The triangle's upper and lower sides: the halves' control points. */
  sides() {
    return [this.levels.map((row) => row[0]), this.levels.map((row) => row[row.length - 1])];
  }

  /** @param {() => void} watcher Called now, and after every change. */
  watch(watcher) {
    this.#watchers.push(watcher);
    watcher();
  }

  /** @param {Preset} preset */
  load(preset) {
    this.#takePreset(preset);
    this.#curveChanged();
  }

  /** @param {number} t */
  setT(t) {
    this.t = clamp(t, 0, 1);
    this.#evaluate();
  }

  /**
   * Sets t for the reader, who thereby takes it over from Play.
   * @param {number} t
   */
  scrub(t) {
    this.playing = false;
    this.setT(t);
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    this.playing = playing;
    this.#notify();
  }

  /**
   * @param {number} index
   * @param {Point} point
   */
  movePoint(index, point) {
    Object.assign(this.controls[index], withinPlane(point));
    this.preset = null;
    this.#curveChanged();
  }

  /** @param {number} weight The current control point's. */
  setWeight(weight) {
    this.controls[this.current].weight = weight;
    this.chosen = { level: 0, index: this.current };
    this.#curveChanged();
  }

  /** Puts a new control point beside the longest edge, where there is most room for it. */
  addPoint() {
    if (this.degree < MAX_DEGREE) {
      const lengths = this.controls.slice(1).map((end, i) => distance(this.controls[i], end));
      const edge = lengths.indexOf(Math.max(...lengths));
      const along = direction(this.controls[edge], this.controls[edge + 1]);
      const middle = moved(this.controls[edge], along, lengths[edge] / 2);
      const point = withinPlane(moved(middle, { x: -along.y, y: along.x }, 1));
      this.controls.splice(edge + 1, 0, { ...point, weight: 1 });
      this.#degreeChanged(edge + 1);
    }
  }

  removePoint() {
    if (this.degree > 1) {
      this.controls.splice(this.current, 1);
      this.#degreeChanged(Math.min(this.current, this.degree));
    }
  }

  /** @param {number} level The last level to show. Its first point is chosen, as an example. */
  showLevel(level) {
    this.shown = level;
    this.hovered = null;
    this.chosen = { level, index: level === 0 ? this.current : 0 };
    this.#notify();
  }

  /** @param {Position} position */
  choose({ level, index }) {
    this.chosen = { level, index };
    this.hovered = null;
    this.shown = Math.max(this.shown, level);
    if (level === 0) {
      this.current = index;
    }
    this.#notify();
  }

  /** @param {Position | null} position */
  hover(position) {
    if (position ? !samePosition(position, this.hovered) : this.hovered) {
      this.hovered = position;
      this.#notify();
    }
  }

  /** @param {Preset} preset */
  #takePreset(preset) {
    this.controls = preset.points.map(([x, y], i) => ({ x, y, weight: preset.weights?.[i] ?? 1 }));
    this.preset = preset;
    this.current = 1;
    this.shown = this.degree;
    this.chosen = { level: this.degree, index: 0 };
    this.hovered = null;
  }

  /** @param {number} current */
  #degreeChanged(current) {
    this.preset = null;
    this.current = current;
    this.shown = this.degree;
    this.chosen = { level: 0, index: current };
    this.hovered = null;
    this.#curveChanged();
  }

  /** @returns {Construction} */
  #buildCurve() {
    const points = new Float64Array(this.controls.flatMap(({ x, y }) => [x, y]));
    return new Construction(points, new Float64Array(this.controls.map(({ weight }) => weight)));
  }

  #curveChanged() {
    const curve = this.#buildCurve();
    // A drag makes a curve in every frame, too many to leave to the garbage collector.
    this.curve.free();
    this.curve = curve;
    this.#evaluate();
  }

  #evaluate() {
    const values = this.curve.scheme(this.t);
    let next = 0;
    this.levels = this.controls.map((_, level) =>
      Array.from({ length: this.controls.length - level }, (_, index) => {
        const [x, y, weight, along] = values.subarray(next, (next += 4));
        return { level, index, x, y, weight, along };
      }),
    );
    this.halves = [
      toPoints(this.curve.polylineBefore(this.t, TOLERANCE)),
      toPoints(this.curve.polylineAfter(this.t, TOLERANCE)),
    ];
    this.#notify();
  }

  #notify() {
    this.#watchers.forEach((watcher) => watcher());
  }
}
