// The form that saves the scene's polylines or mesh, as a download.

import { counted, element } from "./elements.js";
import { complain, say } from "./message.js";
import { meshFormats, polylineFormats } from "./pkg/casteljau_web.js";

/** @typedef {import("./pkg/casteljau_web.js").Stage} Stage */
/** @typedef {import("./pkg/casteljau_web.js").Status} Status */

/** How long a download has to begin. */
const URL_LIFE_MS = 60_000;

export class SaveForm {
  #format = element("format", HTMLSelectElement);
  #tolerance = element("tolerance", HTMLInputElement);
  #button = element("save", HTMLButtonElement);
  #name = "";
  /** The kinds of result that the list offers. */
  #kinds = "";
  #isSaving = false;

  /** @param {() => Stage} stage */
  constructor(stage) {
    element("saving", HTMLFormElement).addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.#isSaving) {
        this.#isSaving = true;
        this.#save(stage()).catch(complain).finally(() => (this.#isSaving = false));
      }
    });
  }

  /** @param {Status} status Of the scene to offer formats for. */
  offer({ name, curves, patches, faces, animated }) {
    this.#name = name;
    const kinds = [(patches || faces) && "Mesh", (curves || faces) && "Polylines"].filter((kind) => kind !== 0);
    if (this.#kinds !== kinds.join()) {
      this.#kinds = kinds.join();
      const options = kinds.flatMap((kind) => {
        const formats = kind === "Mesh" ? meshFormats() : polylineFormats();
        return formats.map((it) => new Option(`${kind}, ${it.toUpperCase()}`, `${kind}.${it}`));
      });
      this.#format.replaceChildren(...options);
    }
    for (const control of [this.#format, this.#tolerance, this.#button]) {
      control.disabled = animated;
    }
    this.#button.title = animated ? "This scene's control points exist only on the GPU." : "";
  }

  /** @param {Stage} stage */
  async #save(stage) {
    const tolerance = parseTolerance(this.#tolerance.value);
    say("Making the file…");
    // The work holds this thread, so the message is painted first. The scene may change until then.
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    if (this.#button.disabled) {
      throw new Error(this.#button.title);
    }
    const [kind, format] = this.#format.value.split(".");
    const [extension] = format.split("-");
    // The suffix keeps a result from taking its source's name.
    const name = `${this.#name.replace(/\.\w+$/, "")}-${kind.toLowerCase()}.${extension}`;
    const saving = kind === "Mesh" ? stage.saveMesh : stage.savePolylines;
    const saved = await saving.call(stage, format, tolerance);
    download(name, saved.bytes);
    const [vertices, kept] = [counted(saved.vertices, "vertex", "vertices"), saved.tolerance];
    say(`Saved ${name}: ${vertices}, at a tolerance of ${tolerance ?? kept.toPrecision(3)}.`, ...saved.warnings);
    saved.free();
  }
}

/**
 * @param {string} text
 * @returns {number | undefined} Nothing for an empty field.
 */
function parseTolerance(text) {
  if (!text.trim()) {
    return undefined;
  }
  // Some phones' keypads have only a decimal comma.
  const tolerance = Number(text.replace(",", "."));
  if (!(tolerance > 0 && Number.isFinite(tolerance))) {
    throw new Error(`The tolerance must be a number above zero, such as 0.01, and "${text}" is none.`);
  }
  return tolerance;
}

/**
 * @param {string} name
 * @param {Uint8Array} bytes
 */
function download(name, bytes) {
  const blob = new Blob([/** @type {Uint8Array<ArrayBuffer>} */ (bytes)], { type: "application/octet-stream" });
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(blob) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFE_MS);
}
