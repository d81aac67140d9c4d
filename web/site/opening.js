// Opens a file that is dropped anywhere on the page, or picked. It is read here, and sent nowhere.

import { element, messageOf } from "./elements.js";
import { complain, say } from "./message.js";
import { inWorker } from "./tasks.js";

/** The library's limit in a browser. A larger file is not even loaded. */
const MAX_MIB = 256;

/**
 * @param {import("./pkg/casteljau_web.js").Stage} stage
 * @param {WebAssembly.Module} module
 * @param {() => string[]} warnings Those of the present scene.
 */
export function listenForFiles(stage, module, warnings) {
  const picker = element("file", HTMLInputElement);
  let opening = new AbortController();

  /** @param {File[]} files The first is opened. It takes over from one that is still being read. */
  async function open([file, ...others]) {
    opening.abort();
    opening = new AbortController();
    const { signal } = opening;
    location.hash = "viewer";
    say(`Reading ${file.name}…`);
    try {
      const bytes = await bytesOf(file);
      // A trial in a worker: a file that uses up the memory then ends that, and not the scene.
      await inWorker(module, { kind: "check", name: file.name, bytes }, signal);
      stage.open(file.name, bytes);
      const left = others.length ? [`Only the first file was opened: ${file.name}.`] : [];
      say(...left, ...warnings());
    } catch (error) {
      if (!signal.aborted) {
        const message = messageOf(error);
        complain(message.startsWith(`${file.name}: `) ? message : `${file.name}: ${message}`);
      }
    }
  }

  element("open", HTMLButtonElement).addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files?.length) {
      open([...picker.files]);
    }
    // The same file can then be picked again.
    picker.value = "";
  });
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) {
      event.preventDefault();
      document.body.classList.add("dropping");
    }
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    if (event.dataTransfer?.files.length) {
      event.preventDefault();
      open([...event.dataTransfer.files]);
    }
  });
}

/**
 * @param {File} file
 * @returns {Promise<Uint8Array>}
 */
async function bytesOf(file) {
  if (file.size > MAX_MIB * 2 ** 20) {
    throw new Error(`this is past a browser's limit of ${MAX_MIB} MiB; use the command`);
  }
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch (cause) {
    throw new Error("the browser cannot read this; if it is a folder, drop a file from it", { cause });
  }
}
