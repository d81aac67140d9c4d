// "Measure my GPU": runs the benchmark in a worker, and shows its table.

import { element, messageOf, tell } from "./elements.js";
import { inWorker } from "./tasks.js";

/** The address can ask for another time, as in `?seconds=120#measure`. */
const SECONDS = 30;

/**
 * @param {WebAssembly.Module} module
 * @param {import("./webgpu.js").Adapter} adapter
 */
export function mount(module, adapter) {
  const [start, copy] = [element("start", HTMLButtonElement), element("copy", HTMLButtonElement)];
  const [table, state] = [element("table", HTMLElement), element("measuring", HTMLElement)];
  const [progress, notice] = [element("progress", HTMLProgressElement), element("unmeasured", HTMLElement)];
  const asked = Number(new URLSearchParams(location.search).get("seconds"));
  const seconds = asked > 0 ? Math.min(asked, 3600) : SECONDS;
  /** @type {AbortController | null} */
  let running = null;

  /** @param {AbortSignal} signal */
  async function measure(signal) {
    const began = performance.now();
    const clock = setInterval(() => {
      progress.value = Math.min((performance.now() - began) / (1000 * seconds), 0.98);
    }, 250);
    [start.textContent, state.textContent] = ["Stop", "Measuring. Keep this tab in front."];
    [progress.value, progress.hidden, notice.hidden] = [0, false, true];
    try {
      const rates = await inWorker(module, { kind: "measure", seconds }, signal);
      tell(table, `Browser: ${navigator.userAgent}\nAdapter: ${adapter.name || "not told"}\n${rates}\n`);
      copy.hidden = false;
    } catch (error) {
      tell(notice, signal.aborted ? "" : `The measurement failed: ${messageOf(error)}`);
    } finally {
      clearInterval(clock);
      [start.textContent, state.textContent, progress.hidden, running] = ["Measure", "", true, null];
    }
  }

  start.addEventListener("click", () => {
    if (running) {
      running.abort();
    } else {
      running = new AbortController();
      measure(running.signal);
    }
  });
  copy.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(table.textContent ?? "");
      state.textContent = "Copied.";
    } catch {
      getSelection()?.selectAllChildren(table);
      state.textContent = "The browser does not let the page copy. The table is selected for you.";
    }
  });
  if (adapter.absence) {
    start.disabled = true;
    tell(notice, `There is nothing to measure. ${adapter.absence}`);
  }
}
