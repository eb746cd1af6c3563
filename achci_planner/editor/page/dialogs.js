// Questions that need an answer, and notices that do not.

import { button, byId, element } from "./dom.js";

/** @type {Map<string, HTMLElement>} */
const notices = new Map();

/**
 * @param {string} title
 * @param {(Node | string)[]} paragraphs
 * @param {string[]} choices The last is the main one. Enter and Escape take none of them.
 * @returns {Promise<string>} The choice, or empty.
 */
export function choose(title, paragraphs, choices) {
  const dialog = element("dialog", { ariaLabel: title });
  const buttons = choices.map((each) => button(each, () => dialog.close(each)));
  buttons.at(-1)?.classList.add("main");
  const cancel = button(choices.length ? "Cancel" : "Close", () => dialog.close());
  cancel.autofocus = true;
  dialog.append(
    element("h2", {}, title),
    ...paragraphs.map((each) => element("p", {}, each)),
    element("footer", {}, cancel, ...buttons),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue);
    };
  });
}

/**
 * It stays until it is closed, or another with the same subject comes.
 * @param {string} subject
 * @param {string} text
 * @param {Record<string, () => void>} [actions]
 */
export function notify(subject, text, actions = {}) {
  dismiss(subject);
  const buttons = Object.entries({ ...actions, Close: () => {} }).map(([name, act]) =>
    button(name, () => {
      dismiss(subject);
      act();
    }),
  );
  const notice = element("div", { className: "notice" }, element("span", {}, text), ...buttons);
  notices.set(subject, notice);
  byId("notices").append(notice);
}

/** @param {string} subject */
export function dismiss(subject) {
  notices.get(subject)?.remove();
  notices.delete(subject);
}
