// A list of any length. Only the rows in sight exist.

import { element } from "./dom.js";

/**
 * @typedef {object} Row
 * @property {string} badge
 * @property {string} tone The badge's colour, by its name in the style sheet.
 * @property {string} text
 * @property {string} aside
 * @property {boolean} [isSelected]
 * @property {() => void} choose
 */

const ROW_HEIGHT = 36; // as in the style sheet

export class List {
  /** @param {HTMLElement} frame Which scrolls. */
  constructor(frame) {
    this.frame = frame;
    this.body = frame.appendChild(element("div"));
    this.count = 0;
    /** @type {((index: number) => Row) | null} */
    this.rowAt = null;
    frame.onscroll = () => this.render();
    new ResizeObserver(() => this.render()).observe(frame);
  }

  /** @param {number} count @param {(index: number) => Row} rowAt */
  show(count, rowAt) {
    [this.count, this.rowAt] = [count, rowAt];
    this.body.style.height = `${count * ROW_HEIGHT}px`;
    this.frame.classList.toggle("empty", count === 0);
    this.render();
  }

  /** @param {number} index */
  scrollTo(index) {
    const { scrollTop, clientHeight } = this.frame;
    const least = (index + 1) * ROW_HEIGHT - clientHeight;
    this.frame.scrollTop = Math.min(Math.max(scrollTop, least), index * ROW_HEIGHT);
  }

  /** A row keeps its element, so that it keeps the focus and a click that has begun. */
  render() {
    const { body, frame, rowAt } = this;
    if (!rowAt) return;
    const first = Math.max(0, Math.floor(frame.scrollTop / ROW_HEIGHT) - 1);
    const shown = Math.max(
      0,
      Math.min(this.count - first, Math.ceil(frame.clientHeight / ROW_HEIGHT) + 3),
    );
    while (body.children.length > shown) body.lastChild?.remove();
    while (body.children.length < shown) {
      body.append(element("button", {}, element("b"), element("span"), element("small")));
    }
    body.style.paddingTop = `${first * ROW_HEIGHT}px`;
    body.querySelectorAll("button").forEach((line, place) => {
      const row = rowAt(first + place);
      [row.badge, row.text, row.aside].forEach((text, part) => {
        if (line.children[part].textContent !== text) line.children[part].textContent = text;
      });
      line.className = `row ${row.tone}`;
      line.ariaCurrent = String(row.isSelected ?? false);
      line.onclick = row.choose;
    });
  }
}
