// Does one task from tasks.js, with a memory of its own, and answers once.

import { messageOf } from "./elements.js";
import init, { checkFile, measure } from "./pkg/casteljau_web.js";

/** @param {import("./tasks.js").Answer} answer */
function answer(answer) {
  postMessage(answer);
}

/**
 * @param {import("./tasks.js").Task} task
 * @returns {Promise<string>}
 */
async function perform(task) {
  if (task.kind === "measure") {
    return measure(task.seconds);
  }
  checkFile(task.name, task.bytes);
  return "";
}

/** @param {unknown} error */
function fail(error) {
  // Rust ends so when it gets no more memory.
  const isTrap = error instanceof WebAssembly.RuntimeError;
  answer({ error: isTrap ? "this needs more memory than the browser gives a page" : messageOf(error) });
}

// A panic in a future is thrown from a callback, past the promise that it would have settled.
addEventListener("error", (event) => {
  event.preventDefault();
  fail(event.error);
});

addEventListener("message", async ({ data: { module, task } }) => {
  try {
    await init({ module_or_path: module });
    answer({ text: await perform(task) });
  } catch (error) {
    fail(error);
  }
});
