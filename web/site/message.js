// The message over the viewer's canvas, which stays until it is closed or replaced.

import { element, messageOf } from "./elements.js";

const box = element("message", HTMLElement);

/** @param {string[]} lines None hide the message. */
export function say(...lines) {
  box.classList.remove("error");
  box.hidden = lines.length === 0;
  element("message-text", HTMLElement).textContent = lines.join("\n");
}

/** @param {unknown} error */
export function complain(error) {
  say(messageOf(error));
  box.classList.add("error");
}

element("dismiss", HTMLButtonElement).addEventListener("click", () => say());
