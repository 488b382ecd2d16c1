// Puts the page together, and keeps the tree, the dump and the details on the same value.
/* global Model, TreePane, HexPane, element, search */
"use strict";

const MOST_MESSAGES = 200;
const MOST_DUMPS_LISTED = 20000;
const THEME_KEY = "formic-theme";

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

/** Follows the system, until the reader chooses. A browser may refuse a page its storage. */
function listenForTheme() {
  const system = window.matchMedia("(prefers-color-scheme: dark)");
  let chosen = "";
  const apply = () => document.body.classList.toggle("dark", chosen ? chosen === "dark" : system.matches);
  try {
    chosen = localStorage.getItem(THEME_KEY) || "";
  } catch {
    chosen = "";
  }
  apply();
  system.addEventListener("change", apply);
  byId("theme").addEventListener("click", () => {
    chosen = document.body.classList.contains("dark") ? "light" : "dark";
    apply();
    try {
      localStorage.setItem(THEME_KEY, chosen);
    } catch {
      byId("found").textContent = "this browser will not remember the theme";
    }
  });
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
    if (model.errors.length) this.goToFailure();
    else this.choose(0);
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
    for (const error of model.errors) this.addMessage("error", error, () => this.goToFailure());
    for (const warning of model.warnings.slice(0, MOST_MESSAGES)) {
      this.addMessage("warning", warning, () => this.goToWarning(warning));
    }
    if (more > 0) byId("messages").append(element("div", "", `and ${counted(more, "more warning")}`));
    if (model.abridged) byId("messages").append(element("div", "", "There are too many values to show them all."));
    const partial = model.dumps.filter(({ size, bytes }) => bytes.length < size).length;
    const note = `The page holds only the start of ${counted(partial, "stream")}.`;
    if (partial) byId("messages").append(element("div", "", note));
    for (let dump = 0; dump < Math.min(model.dumps.length, MOST_DUMPS_LISTED); dump++) this.listDump(dump);
    const unlisted = model.dumps.length - MOST_DUMPS_LISTED;
    if (unlisted > 0) {
      this.dumps.add(new Option(`and ${counted(unlisted, "more stream")}: press Enter on a value to open its own`, ""));
      this.dumps.options[MOST_DUMPS_LISTED].disabled = true;
    }
  }

  /**
   * @param {string} severity
   * @param {Message} message
   * @param {() => void} goThere
   */
  addMessage(severity, { offset, path, text, place }, goThere) {
    const where = `at ${offsetText(offset)}${path && `, in ${path}`}`;
    const line = element("button", severity, `${severity}: ${where}: ${text}${place && ` (${place})`}`);
    line.addEventListener("click", goThere);
    line.addEventListener("focus", goThere);
    byId("messages").append(line);
  }

  /** @param {number} dump */
  listDump(dump) {
    const { model } = this;
    const owner = this.dumpOwners[dump];
    const role = model.contents.get(owner) === dump ? "" : "the source of ";
    const title = model.title(owner);
    const name = dump ? `${title && `${title}: `}${role}${model.path(owner)}` : "The file";
    this.dumps.add(new Option(`${name} (${counted(model.dumps[dump].size, "byte")})`, String(dump)));
  }

  listen() {
    listenForTheme();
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
      if (event.key !== "/" || event.target === this.searchBox || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.searchBox.focus();
      this.searchBox.select();
    });
  }

  /** @param {number} dump */
  openDump(dump) {
    const { size, bytes } = this.model.dumps[dump];
    if (dump >= MOST_DUMPS_LISTED && !this.dumps.querySelector(`[value="${dump}"]`)) this.listDump(dump);
    this.dumps.value = String(dump);
    byId("held").hidden = bytes.length === size;
    byId("held").textContent = `The page holds the first ${bytes.length.toLocaleString("en")} of these bytes.`;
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
   * @param {number} dump
   * @param {number} offset
   */
  placeText(dump, offset) {
    return dump ? `${offsetText(offset)} of decoded data` : offsetText(offset + this.model.origin);
  }

  /** @param {number} node */
  extentText(node) {
    const { model } = this;
    if (model.dump[node] < 0) return "computed";
    const place = this.placeText(model.dump[node], model.start[node]);
    if (model.unfinished.has(node)) return `from ${place}`;
    if (model.bits[node] < 0) return `${counted(model.size[node], "byte")} at ${place}`;
    const [before, after] = [model.bits[node] >> 3, model.bits[node] & 7];
    return `${counted(8 * model.size[node] - before - after, "bit")} at bit ${before} of ${place}`;
  }

  /** @param {{path: string, extent: string, value: string, type?: string, doc?: string, opens?: boolean}} details */
  showDetails({ path, extent, value, type = "", doc = "", opens = false }) {
    byId("path").textContent = path;
    byId("extent").textContent = extent;
    byId("value").textContent = value;
    byId("type").textContent = byId("type").title = type;
    byId("doc").textContent = doc;
    byId("open").hidden = !opens;
  }

  /**
   * @param {number} node
   * @param {number} cursor the byte that led to it
   */
  choose(node, cursor = -1) {
    const { model } = this;
    const dump = model.dump[node];
    const { type, doc } = model.kindOf(node);
    const opens = model.contents.has(node);
    const extent = this.extentText(node);
    this.showDetails({ path: model.path(node), extent, value: model.summary(node), type, doc, opens });
    this.tree.show(node);
    if (dump >= 0) this.openDump(dump);
    this.hex.show(dump < 0 ? -1 : model.start[node], node ? model.size[node] : 0, cursor);
  }

  /** @param {number} offset in the open dump */
  chooseByte(offset) {
    const { model, hex } = this;
    const node = hex.isUnread(offset) ? -1 : model.nodeAt(hex.dump, offset);
    if (node >= 0) {
      this.choose(node, offset);
      return;
    }
    const owner = this.dumpOwners[hex.dump];
    const isContents = model.contents.get(owner) === hex.dump;
    const why = hex.isUnread(offset) ? "This byte was not read." : "No value that is shown was read from this byte.";
    const extent = this.placeText(hex.dump, offset);
    this.showDetails({ path: isContents ? model.path(owner) : "", extent, value: isContents ? "" : why });
    if (isContents) this.tree.show(owner);
    else this.tree.unmark();
    hex.show(offset, 0, offset);
  }

  goToFailure() {
    const { model } = this;
    this.openDump(0);
    this.choose(Math.max(0, model.failed));
    const showsCause = model.failed >= 0 && !model.unfinished.has(model.failed);
    if (!showsCause && this.hex.dump === 0) this.hex.show(model.errors[0].offset - model.origin, 0);
  }

  /** @param {Message} warning */
  goToWarning(warning) {
    const { model } = this;
    const node = model.nodeOn(warning.path);
    const offset = warning.offset - model.origin;
    const inside = offset - model.start[node];
    const isInside = model.dump[node] === 0 && inside >= 0 && inside < model.size[node];
    this.openDump(0);
    // A `warn` is at the byte after those that it is about, and that may be another value's.
    if (node > 0 && !isInside) this.choose(node);
    else this.hex.pick(offset);
  }

  /** @param {number} offset in the open dump, as its rows are numbered */
  goTo(offset) {
    const { dump } = this.hex;
    const { size, bytes } = this.model.dumps[dump];
    const first = dump ? 0 : this.model.origin;
    const whole = dump ? "this stream" : "the file";
    let problem = "";
    if (offset < first) problem = `the decode starts at ${offsetText(first)}`;
    else if (offset - first >= size) problem = `past the end: ${whole} has ${counted(first + size, "byte")}`;
    else if (offset - first >= bytes.length) problem = `the page does not hold that much of ${whole}`;
    else this.hex.pick(offset - first);
    byId("found").textContent = problem;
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
    if (text !== this.searched) this.found = search(this.model, text);
    this.searched = text;
    const { length } = this.found;
    const before = this.found.filter((node) => node < this.tree.chosen + Number(!backward)).length;
    const index = (before - Number(backward) + length) % length;
    byId("found").textContent = length ? `${index + 1} of ${length.toLocaleString("en")}` : "no match";
    if (length) this.choose(this.found[index]);
  }
}

new Viewer(new Model(byId("data").textContent || ""));
