// Gives a task to a worker. The page stays alive whatever the task does, and can end it at any time.

/**
 * @typedef {{ kind: "check", name: string, bytes: Uint8Array } | { kind: "measure", seconds: number }} Task
 * @typedef {{ text: string } | { error: string }} Answer
 */

/**
 * @param {WebAssembly.Module} module
 * @param {Task} task
 * @param {AbortSignal} signal
 * @returns {Promise<string>}
 */
export async function inWorker(module, task, signal) {
  signal.throwIfAborted();
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  try {
    return await new Promise((resolve, reject) => {
      worker.onmessage = (/** @type {MessageEvent<Answer>} */ { data }) =>
        "text" in data ? resolve(data.text) : reject(new Error(data.error));
      worker.onerror = () => reject(new Error("the page's worker did not start"));
      signal.addEventListener("abort", () => reject(signal.reason));
      worker.postMessage({ module, task });
    });
  } finally {
    worker.terminate();
  }
}
