// The viewer's section: the canvas, and the words around it.

import { counted, element, tell } from "./elements.js";
import { listenForFiles } from "./opening.js";
import { Stage } from "./pkg/casteljau_web.js";
import { SaveForm } from "./saving.js";

/** @typedef {import("./pkg/casteljau_web.js").Status} Status */

const WHAT_WORKS = "You can still open a file and save its result, which the CPU makes, and try the construction.";

export class Viewer {
  #canvas = element("canvas", HTMLCanvasElement);
  #form = new SaveForm(() => this.#stage);
  /** @type {string[]} */
  #warnings = [];
  /** @type {Stage} */
  #stage;
  #isBegun = false;

  /**
   * @param {WebAssembly.Module} module
   * @param {import("./webgpu.js").Adapter} adapter
   */
  constructor(module, adapter) {
    this.#stage = new Stage((status) => this.#describe(status));
    listenForFiles(this.#stage, module, () => this.#warnings);
    // The canvas would take every key, and so trap the focus and the browser's shortcuts.
    addEventListener("keydown", (event) => this.#keepForBrowser(event), { capture: true });
    if (adapter.absence) {
      this.#giveUp(adapter.absence);
    }
  }

  /** Begins to draw, unless it has. A visitor of another section compiles no shader. */
  draw() {
    if (!this.#isBegun && !this.#canvas.hidden) {
      this.#isBegun = true;
      this.#stage.draw(this.#canvas);
    }
  }

  /** @param {KeyboardEvent} event */
  #keepForBrowser(event) {
    const isModifier = ["Control", "Meta", "Alt"].includes(event.key);
    const isShortcut = !isModifier && (event.ctrlKey || event.metaKey || event.altKey);
    if (event.target === this.#canvas && (isShortcut || /^(Tab|F\d+)$/.test(event.key))) {
      event.stopPropagation();
    }
  }

  /** @param {string} reason */
  #giveUp(reason) {
    this.#canvas.hidden = true;
    tell(element("undrawn", HTMLElement), `Nothing can be drawn. ${reason}\n\n${WHAT_WORKS}`);
  }

  /** @param {Status} status */
  #describe(status) {
    const parts = [
      status.curves && counted(status.curves, "curve") + made(status.segments, "segment"),
      status.patches && counted(status.patches, "patch", "patches") + made(status.triangles, "triangle"),
      status.faces && counted(status.faces, "face") + made(status.triangles, "triangle"),
    ];
    const line = element("status", HTMLElement);
    line.textContent = `${status.name}: ${parts.filter(Boolean).join("; ")}`;
    line.ariaBusy = String(status.busy);
    this.#warnings = status.warnings;
    this.#form.offer(status);
    if (status.failure) {
      this.#giveUp(`Reload the page to try again. The cause is: ${status.failure}`);
    }
    status.free();
  }
}

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
function made(count, noun) {
  return count ? ` in ${counted(count, noun)}` : "";
}
