// The tree of values.
/* global RowList, element, isForBrowser */
/* exported TreePane */
"use strict";

// At first, levels are unfolded for as long as the rows would be no more than MANY_ROWS, or are still too few.
const MANY_ROWS = 400;
const FEW_ROWS = 20;
// A level is indented by two characters. Indents may take this share of the width.
const PIXELS_A_LEVEL = 16;
const INDENT_SHARE = 0.25;
const LONGEST_TYPE_IN_ROW = 12;

class TreePane {
  /**
   * @param {Model} model
   * @param {HTMLElement} box
   * @param {(node: number) => void} onChoose
   */
  constructor(model, box, onChoose) {
    this.model = model;
    this.onChoose = onChoose;
    this.chosen = 0;
    /** False while a byte that no value holds is chosen. The keys still move from the last node. */
    this.marked = true;
    /** @type {number[]} */
    this.shown = [];
    this.list = new RowList(box, (row) => this.drawRow(this.shown[row]));

    const atLevel = new Array(MANY_ROWS + 1).fill(0);
    for (const level of model.level) if (level < atLevel.length) atLevel[level]++;
    let levels = 1;
    for (let rows = atLevel[1]; levels < MANY_ROWS && (rows < FEW_ROWS || rows + atLevel[levels + 1] <= MANY_ROWS); ) {
      rows += atLevel[++levels];
    }
    this.unfolded = new Uint8Array(model.count).map((_, node) => Number(model.level[node] < levels));
    this.layOut();
    box.addEventListener("keydown", (event) => this.press(event));
  }

  layOut() {
    const { model } = this;
    this.shown = [];
    for (let node = 0; node < model.count; node = this.unfolded[node] ? node + 1 : model.after[node]) {
      this.shown.push(node);
    }
    this.list.setCount(this.shown.length);
  }

  /**
   * Where the rows in sight are too deep for the width, they all move left.
   * @param {number} node
   */
  indent(node) {
    const { model, list } = this;
    const deepest = Math.max(...this.shown.slice(list.first, list.first + list.page()).map((row) => model.level[row]));
    const room = Math.floor((INDENT_SHARE * list.box.clientWidth) / PIXELS_A_LEVEL);
    return Math.max(0, model.level[node] - Math.max(0, deepest - room));
  }

  /** @param {number} node */
  drawRow(node) {
    const { model } = this;
    const row = element("div", "row");
    const folds = model.hasChildren(node);
    const fold = element("span", "fold", folds ? "▸▾"[this.unfolded[node]] : "");
    const { type } = model.kindOf(node);
    const words = element("span", "words");
    fold.style.marginLeft = `${2 * this.indent(node)}ch`;
    words.append(element("span", "name", model.name(node)), element("span", "summary", model.summary(node)));
    if (node === model.failed) words.append(element("span", "failed", "← failed here"));
    if (folds && !this.unfolded[node]) words.append(element("span", "preview", model.preview(node)));
    row.append(fold, words, element("span", "type", type.length <= LONGEST_TYPE_IN_ROW ? type : ""));
    row.classList.toggle("chosen", this.marked && node === this.chosen);
    row.classList.toggle("unfinished", model.unfinished.has(node) || node === model.failed);
    row.setAttribute("role", "treeitem");
    row.setAttribute("aria-level", String(model.level[node] + 1));
    row.setAttribute("aria-selected", String(this.marked && node === this.chosen));
    if (folds) row.setAttribute("aria-expanded", String(this.unfolded[node] === 1));
    row.addEventListener("mousedown", (event) => {
      event.preventDefault();
      this.list.box.focus();
      if (folds && (event.target === fold || event.detail === 2)) this.toggle(node);
      this.onChoose(node);
    });
    return row;
  }

  /** @param {number} node */
  toggle(node) {
    this.unfolded[node] ^= 1;
    this.layOut();
  }

  /**
   * Marks a node, and unfolds the way to it.
   * @param {number} node
   */
  show(node) {
    let changed = false;
    for (let above = this.model.parent[node]; above >= 0; above = this.model.parent[above]) {
      changed = changed || !this.unfolded[above];
      this.unfolded[above] = 1;
    }
    if (changed) this.layOut();
    this.chosen = node;
    this.marked = true;
    this.list.reveal(this.shown.indexOf(node));
  }

  unmark() {
    this.marked = false;
    this.list.draw();
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (isForBrowser(event)) return;
    const node = this.chosen;
    const folds = this.model.hasChildren(node);
    const page = this.list.page();
    /** @type {Record<string, number>} */
    const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
    if (event.key in moves) {
      const row = this.shown.indexOf(node) + moves[event.key];
      this.onChoose(this.shown[Math.max(0, Math.min(row, this.shown.length - 1))]);
    } else if (event.key === "ArrowRight" && folds) {
      if (this.unfolded[node]) this.onChoose(node + 1);
      else this.toggle(node);
    } else if (event.key === "ArrowLeft") {
      if (folds && this.unfolded[node]) this.toggle(node);
      else this.onChoose(Math.max(0, this.model.parent[node]));
    } else {
      return;
    }
    event.preventDefault();
  }
}
