// Puts the page together, and keeps the tree, the dump and the details on the same value.
/* global Model, TreePane, HexPane, element */
"use strict";

const MOST_MESSAGES = 200;
const MOST_DUMPS_LISTED = 2000;

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {number} count
 * @param {string} unit
 */
function counted(count, unit) {
  return `${count.toLocaleString("en")} ${unit}${count === 1 ? "" : "s"}`;
}

/** @param {number} offset */
function offsetText(offset) {
  return `byte ${offset} (0x${offset.toString(16)})`;
}

class Viewer {
  /** @param {Model} model */
  constructor(model) {
    this.model = model;
    this.dumps = /** @type {HTMLSelectElement} */ (byId("dumps"));
    this.searchBox = /** @type {HTMLInputElement} */ (byId("search"));
    this.searched = "";
    /** @type {number[]} */
    this.found = [];
    /** For each dump, the first node that made it or was read from it. */
    this.dumpOwners = model.dumps.map(() => 0);
    for (let node = model.count - 1; node > 0; node--) {
      if (model.dump[node] > 0) this.dumpOwners[model.dump[node]] = node;
    }
    model.contents.forEach((dump, node) => (this.dumpOwners[dump] = node));

    this.describe();
    this.tree = new TreePane(model, byId("tree"), (node) => this.choose(node));
    const map = /** @type {HTMLCanvasElement} */ (byId("map"));
    this.hex = new HexPane(model, byId("hex"), map, (offset) => this.chooseByte(offset));
    this.listen();
    this.openDump(0);
    this.choose(Math.max(0, model.failed));
    const showsCause = model.failed >= 0 && !model.unfinished.has(model.failed);
    if (model.errors.length && !showsCause && this.hex.dump === 0) {
      this.hex.show(model.errors[0].offset - model.origin, 0);
    }
    byId("tree").focus();
  }

  describe() {
    const { model } = this;
    const facts = [model.spec, counted(model.dumps[0].size, "byte"), counted(model.count, "value")];
    document.title = `${model.file} · ${model.spec} · Formic`;
    byId("title").textContent = model.file;
    byId("facts").textContent = facts.join(" · ");
    if (model.unreadCount) byId("legend").append(element("span", "swatch unread"));
    byId("legend").append(model.unreadCount ? `${counted(model.unreadCount, "byte")} not read` : "every byte was read");
    const more = model.warnings.length - MOST_MESSAGES;
    for (const error of model.errors) this.addMessage("error", error);
    for (const warning of model.warnings.slice(0, MOST_MESSAGES)) this.addMessage("warning", warning);
    if (more > 0) byId("messages").append(element("div", "", `and ${counted(more, "more warning")}`));
    if (model.abridged) byId("messages").append(element("div", "", "There are too many values to show them all."));
    for (let dump = 0; dump < Math.min(model.dumps.length, MOST_DUMPS_LISTED); dump++) this.listDump(dump);
  }

  /**
   * @param {string} severity
   * @param {Message} message
   */
  addMessage(severity, { offset, path, text, place }) {
    const where = `at ${offsetText(offset)}${path && `, in ${path}`}`;
    const line = element("div", severity, `${severity}: ${where}: ${text}${place && ` (${place})`}`);
    line.addEventListener("click", () => this.goTo(offset));
    byId("messages").append(line);
  }

  /** @param {number} dump */
  listDump(dump) {
    const { size, bytes } = this.model.dumps[dump];
    const owner = this.dumpOwners[dump];
    const role = this.model.contents.get(owner) === dump ? "" : "The source of ";
    const name = dump ? role + this.model.path(owner) : "The file";
    const kept = bytes.length < size ? `, of which the page holds ${bytes.length.toLocaleString("en")}` : "";
    this.dumps.add(new Option(`${name} (${counted(size, "byte")}${kept})`, String(dump)));
  }

  listen() {
    const dark = window.matchMedia("(prefers-color-scheme: dark)");
    const setDark = (/** @type {boolean} */ on) => document.body.classList.toggle("dark", on);
    setDark(dark.matches);
    dark.addEventListener("change", () => setDark(dark.matches));
    byId("theme").addEventListener("click", () => setDark(!document.body.classList.contains("dark")));
    byId("open").addEventListener("click", () => this.openContents());
    byId("tree").addEventListener("keydown", (event) => event.key === "Enter" && this.openContents());
    this.dumps.addEventListener("change", () => {
      this.openDump(Number(this.dumps.value));
      this.hex.show(0, 0);
    });
    this.searchBox.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.search(this.searchBox.value.trim(), event.shiftKey);
      if (event.key === "Escape") byId("tree").focus();
    });
    document.addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.target === this.searchBox) return;
      event.preventDefault();
      this.searchBox.focus();
      this.searchBox.select();
    });
  }

  /** @param {number} dump */
  openDump(dump) {
    if (!Array.from(this.dumps.options).some((option) => option.value === String(dump))) this.listDump(dump);
    this.dumps.value = String(dump);
    this.hex.open(dump);
    byId("legend").hidden = dump > 0;
  }

  openContents() {
    const dump = this.model.contents.get(this.tree.chosen);
    if (dump === undefined) return;
    this.openDump(dump);
    this.hex.show(0, 0);
  }

  /**
   * @param {number} node
   * @param {number} cursor the byte that led to it
   */
  choose(node, cursor = -1) {
    const { model } = this;
    const dump = model.dump[node];
    const start = model.start[node] + (dump ? 0 : model.origin);
    const kind = model.kindOf(node);
    const size = model.unfinished.has(node) ? "from" : `${counted(model.size[node], "byte")} at`;
    byId("path").textContent = model.path(node);
    const place = `${size} ${offsetText(start)}${dump ? " of decoded data" : ""}`;
    byId("extent").textContent = dump < 0 ? "computed" : place;
    byId("type").textContent = byId("type").title = kind.type;
    byId("value").textContent = model.summary(node);
    byId("doc").textContent = kind.doc;
    byId("open").hidden = !model.contents.has(node);
    this.tree.show(node);
    if (dump >= 0) this.openDump(dump);
    this.hex.show(dump < 0 ? -1 : model.start[node], node ? model.size[node] : 0, cursor);
  }

  /** @param {number} offset in the open dump */
  chooseByte(offset) {
    const node = this.model.nodeAt(this.hex.dump, offset);
    if (node >= 0) this.choose(node, offset);
    else this.hex.show(offset, 0, offset);
  }

  /** @param {number} offset in the file */
  goTo(offset) {
    this.openDump(0);
    this.hex.pick(offset - this.model.origin);
  }

  /**
   * Goes to the next or the previous match after the chosen node.
   * @param {string} text
   * @param {boolean} backward
   */
  search(text, backward) {
    byId("found").textContent = "";
    if (/^@(\d+|0x[\da-f]+)$/i.test(text)) this.goTo(Number(text.slice(1)));
    else if (text) this.nextMatch(text, backward);
  }

  /**
   * @param {string} text
   * @param {boolean} backward
   */
  nextMatch(text, backward) {
    if (text !== this.searched) this.found = this.model.search(text);
    this.searched = text;
    const { length } = this.found;
    const before = this.found.filter((node) => node < this.tree.chosen + Number(!backward)).length;
    const index = (before - Number(backward) + length) % length;
    byId("found").textContent = length ? `${index + 1} of ${length.toLocaleString("en")}` : "no match";
    if (length) this.choose(this.found[index]);
  }
}

new Viewer(new Model(byId("data").textContent || ""));
