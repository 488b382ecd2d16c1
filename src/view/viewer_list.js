// A list that makes elements only for the rows in sight.
/* exported RowList, element, isForBrowser */
"use strict";

const ROW_HEIGHT = 20;
// Browsers cannot scroll much further, so a longer list moves more than one pixel for each that is scrolled.
const TALLEST_LIST = 8e6;

/**
 * @param {string} tag
 * @param {string} className
 * @param {string} text
 */
function element(tag, className, text = "") {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text;
  return made;
}

/**
 * Whether a key is one of the browser's own, such as Alt+Left.
 * @param {KeyboardEvent} event
 */
function isForBrowser(event) {
  return event.altKey || event.ctrlKey || event.metaKey;
}

class RowList {
  /**
   * @param {HTMLElement} box
   * @param {(row: number) => HTMLElement} drawRow
   */
  constructor(box, drawRow) {
    this.box = box;
    this.drawRow = drawRow;
    this.rows = box.appendChild(element("div", "rows"));
    this.spacer = box.appendChild(element("div", "spacer"));
    this.count = 0;
    this.first = 0;
    this.scrolledTo = 0;
    box.addEventListener("scroll", () => {
      if (box.scrollTop === this.scrolledTo) return;
      this.scrolledTo = box.scrollTop;
      this.first = Math.round((box.scrollTop / this.scrollRange()) * this.lastFirst());
      this.draw();
    });
    window.addEventListener("resize", () => this.scrollTo(this.first));
  }

  /** How many whole rows are in sight. */
  page() {
    return Math.max(1, Math.floor(this.box.clientHeight / ROW_HEIGHT));
  }

  lastFirst() {
    return Math.max(0, this.count - this.page());
  }

  scrollRange() {
    return Math.max(1, this.box.scrollHeight - this.box.clientHeight);
  }

  /** @param {number} count */
  setCount(count) {
    this.count = count;
    this.spacer.style.height = `${Math.min(count * ROW_HEIGHT, TALLEST_LIST)}px`;
    this.scrollTo(this.first);
  }

  /** @param {number} first */
  scrollTo(first) {
    this.first = Math.max(0, Math.min(first, this.lastFirst()));
    this.box.scrollTop = (this.first / Math.max(1, this.lastFirst())) * this.scrollRange();
    this.scrolledTo = this.box.scrollTop;
    this.draw();
  }

  /**
   * Brings a row into sight: by one line if it is just outside, and else to near the top.
   * @param {number} row
   */
  reveal(row) {
    const page = this.page();
    if (row >= this.first && row < this.first + page) this.draw();
    else if (row === this.first - 1) this.scrollTo(row);
    else if (row === this.first + page) this.scrollTo(this.first + 1);
    else this.scrollTo(row - Math.floor(page / 3));
  }

  draw() {
    const length = Math.min(this.page(), this.count - this.first);
    this.rows.textContent = "";
    this.rows.append(...Array.from({ length }, (_, i) => this.drawRow(this.first + i)));
  }
}
