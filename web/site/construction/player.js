// The Play button, which runs t from 0 to 1 and back.

import { button, setText } from "./dom.js";

/** Seconds from one end of the curve to the other. */
const DURATION = 6;

/** With reduced motion, t jumps by this much and rests in between. */
const JUMP = 0.125;

/**
 * @param {import("./model.js").Model} model
 * @param {HTMLElement} section Playing stops once this is hidden or scrolled away.
 * @returns {HTMLElement}
 */
export function createPlayer(model, section) {
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
  const play = button("play", "", () => model.setPlaying(!model.playing));
  /** From 0 to 2: t on the way out, and 2 − t on the way back. */
  let phase = 0;
  /** @type {number | null} */
  let lastTime = null;
  let request = 0;

  /** @param {number} time In milliseconds. */
  function advance(time) {
    // A browser's background tab gets no frames, and t should not leap on its return.
    const seconds = Math.min((time - (lastTime ?? time)) / 1000, 0.25);
    lastTime = time;
    phase = (phase + seconds / DURATION) % 2;
    request = requestAnimationFrame(advance);
    const t = 1 - Math.abs(1 - phase);
    const shown = reducedMotion.matches ? Math.round(t / JUMP) * JUMP : t;
    if (shown !== model.t) {
      model.setT(shown);
    }
  }

  model.watch(() => {
    setText(play, model.playing ? "Pause" : "Play");
    if (model.playing && !request) {
      phase = model.t;
      lastTime = null;
      request = requestAnimationFrame(advance);
    } else if (!model.playing && request) {
      cancelAnimationFrame(request);
      request = 0;
    }
  });
  new IntersectionObserver((entries) => {
    if (model.playing && !entries[entries.length - 1].isIntersecting) {
      model.setPlaying(false);
    }
  }).observe(section);
  return play;
}
