// Builds HTML and SVG elements. Class names are given without their `construction-` prefix.

/** @typedef {Node | string} Child */
/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {string} classes Separated by spaces.
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @returns {E}
 */
function fill(element, classes, attributes, children) {
  for (const name of classes.split(" ").filter(Boolean)) {
    element.classList.add(`construction-${name}`);
  }
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {Child[]} children
 * @param {Attributes} attributes
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function html(tag, classes = "", children = [], attributes = {}) {
  return fill(document.createElement(tag), classes, attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {Attributes} attributes
 * @returns {SVGElementTagNameMap[Tag]}
 */
export function svg(tag, classes = "", attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return fill(element, classes, attributes, []);
}

/**
 * @param {string} classes
 * @param {string} text
 * @param {() => void} action
 * @returns {HTMLButtonElement}
 */
export function button(classes, text, action) {
  const element = html("button", classes, [text], { type: "button" });
  element.addEventListener("click", action);
  return element;
}

/**
 * Sets the colour that the style sheet draws the element in.
 * @template {HTMLElement | SVGElement} E
 * @param {E} element
 * @param {string} colour
 * @returns {E}
 */
export function tint(element, colour) {
  element.style.setProperty("--tint", colour);
  return element;
}

/**
 * Leaves equal text alone, so that a screen reader does not repeat it and a selection survives.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}
