// Loads the WebAssembly, and shows the section that the address names.

import { mount as mountConstruction } from "./construction/index.js";
import { element, messageOf, tell } from "./elements.js";
import { mount as mountMeasure } from "./measure.js";
import init from "./pkg/casteljau_web.js";
import { Viewer } from "./viewer.js";
import { findAdapter } from "./webgpu.js";

const SECTIONS = ["viewer", "construction", "measure"];

/** @param {unknown} error One that no part of the page expected, such as a panic. */
function stop(error) {
  const notice = element("stopped", HTMLElement);
  element("loading", HTMLElement).hidden = true;
  // A panic leaves the module in a state that gives further errors. The first one has the cause.
  if (notice.hidden) {
    tell(notice, `The page has stopped, and needs a reload: ${messageOf(error)}`);
  }
}

/** @returns {Promise<WebAssembly.Module>} Compiled once, for the page and its workers. */
async function compile() {
  const response = await fetch(new URL("pkg/casteljau_web_bg.wasm", import.meta.url));
  if (!response.ok) {
    throw new Error(`its WebAssembly was not found (status ${response.status})`);
  }
  // A stream is compiled while it loads, but only if the host gives the right type.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/** @param {Viewer} viewer */
function showSection(viewer) {
  const shown = SECTIONS.find((name) => location.hash === `#${name}`) ?? SECTIONS[0];
  for (const name of SECTIONS) {
    element(name, HTMLElement).hidden = name !== shown;
  }
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${shown}` ? "page" : null;
  }
  if (shown === "viewer") {
    viewer.draw();
  }
}

// An event without an error is the browser's own note, such as that of a ResizeObserver.
addEventListener("error", (event) => event.error && stop(event.error));
addEventListener("unhandledrejection", (event) => stop(event.reason));

const [module, adapter] = await Promise.all([compile(), findAdapter()]);
await init({ module_or_path: module });
const viewer = new Viewer(module, adapter);
mountConstruction(element("construction", HTMLElement));
mountMeasure(module, adapter);
element("loading", HTMLElement).hidden = true;
addEventListener("hashchange", () => showSection(viewer));
showSection(viewer);
