// Making elements. Text only ever becomes text nodes, so a name cannot become markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} text @param {() => void} onclick */
export const button = (text, onclick, className = "") =>
  element("button", { type: "button", onclick, className }, text);

/** @param {string} id @param {boolean} isEnabled */
export const enable = (id, isEnabled) => byId(id).toggleAttribute("disabled", !isEnabled);

/** Leaves the same text alone, so that a screen reader does not repeat it. */
export function write(/** @type {string} */ id, /** @type {string} */ text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}
