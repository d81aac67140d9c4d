// Finds the elements of index.html, and puts words into them. Words are always text, never markup.

/**
 * @template {Element} E
 * @param {string} id
 * @param {new () => E} kind
 * @returns {E}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no ${kind.name} #${id}`);
  }
  return found;
}

/**
 * @param {HTMLElement} notice
 * @param {string} text An empty one hides the notice.
 */
export function tell(notice, text) {
  notice.textContent = text;
  notice.hidden = !text;
}

/**
 * @param {unknown} error
 * @returns {string}
 */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} several
 * @returns {string} Such as "1 curve" or "1,200 curves".
 */
export function counted(count, one, several = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : several}`;
}
