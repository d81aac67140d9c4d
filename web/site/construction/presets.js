// The curves that the figure offers to start from.

/**
 * @typedef {object} Preset
 * @property {string} name
 * @property {string} caption What to look for in it.
 * @property {[number, number][]} points
 * @property {number[]} [weights] All 1 if left out.
 * @property {{ x: number, y: number, radius: number }} [circle] Drawn to compare the curve with.
 */

/** @type {Preset} */
export const CUBIC = {
  name: "Cubic",
  caption: "Drag a white control point, or slide the red point along the curve.",
  points: [[0.5, 0.5], [1.5, 6], [6.5, 6.5], [8.5, 1]],
};

/** @type {Preset[]} */
export const PRESETS = [
  {
    name: "Line",
    caption: "One edge and one step. Every other curve only repeats this step.",
    points: [[1, 1.5], [8, 5.5]],
  },
  {
    name: "Parabola",
    caption: "Three points of equal weight give a parabola, the curve of TrueType fonts.",
    points: [[0.5, 0.5], [4, 6.5], [8.5, 1]],
  },
  CUBIC,
  {
    name: "Loop",
    caption: "The curve crosses itself: two values of t give the same point.",
    points: [[2, 0.5], [9, 6.5], [0, 6.5], [7, 0.5]],
  },
  {
    name: "Cusp",
    caption: "At t = 0.5 the last edge shrinks to nothing: the point stops and turns back.",
    points: [[1, 0.5], [8, 6.5], [1, 6.5], [8, 0.5]],
  },
  {
    name: "Circle",
    caption: "A middle weight of √½ gives an exact arc. Change it and watch the radius.",
    points: [[2, 6], [7, 6], [7, 1]],
    weights: [1, Math.SQRT1_2, 1],
    circle: { x: 2, y: 1, radius: 5 },
  },
  {
    name: "Quintic",
    caption: "Six control points take five levels, and the step is still the same.",
    points: [[1, 0.5], [0, 4], [2.5, 6.5], [6.5, 6], [5, 0.5], [8.5, 2.5]],
  },
];
