// The hex dump of one stream, and the map of the whole of it.
/* global RowList, element, isForBrowser */
/* exported HexPane */
"use strict";

// The bytes in a row, and the pixels that they need.
const ROW_SIZES = [
  [16, 620],
  [8, 370],
  [4, 0],
];
const MAP_WIDTH = 1024;
// Fields may overlap without limit, so colouring stops once it has covered the dump this many times.
const MOST_COATS = 8;

/**
 * @param {number} number
 * @param {number} digits
 */
function hex(number, digits) {
  return number.toString(16).padStart(digits, "0");
}

/**
 * Steps of the golden angle keep the colours of neighbouring fields apart.
 * @param {number} kind
 */
function hueOf(kind) {
  return Math.round(kind * 137.5 + 70) % 360;
}

class HexPane {
  /**
   * @param {Model} model
   * @param {HTMLElement} box
   * @param {HTMLCanvasElement} map
   * @param {(offset: number) => void} onChoose
   */
  constructor(model, box, map, onChoose) {
    this.model = model;
    this.map = map;
    this.marker = element("div", "marker");
    map.after(this.marker);
    this.onChoose = onChoose;
    this.dump = -1;
    this.bytes = model.dumps[0].bytes;
    /** For each byte, one more than the kind of the innermost field that it is in, or 0. */
    this.kinds = new Uint32Array(0);
    this.chosen = { start: 0, size: 0 };
    this.cursor = -1;
    this.rowSize = ROW_SIZES[0][0];
    this.list = new RowList(box, (row) => this.drawRow(row * this.rowSize));
    window.addEventListener("resize", () => this.fit());
    box.addEventListener("keydown", (event) => this.press(event));
    map.addEventListener("mousedown", (event) => this.pick((event.offsetX / map.clientWidth) * this.bytes.length));
  }

  /** @param {number} dump */
  open(dump) {
    const { model } = this;
    if (dump === this.dump) return;
    this.dump = dump;
    this.bytes = model.dumps[dump].bytes;
    this.kinds = new Uint32Array(this.bytes.length);
    let paint = MOST_COATS * this.bytes.length;
    for (let node = 0; node < model.count && paint > 0; node++) {
      if (model.dump[node] !== dump || model.hasChildren(node)) continue;
      this.kinds.fill(model.kind[node] + 1, model.start[node], model.start[node] + model.size[node]);
      paint -= model.size[node];
    }
    this.list.first = 0;
    this.fit();
    this.drawMap();
  }

  /** Puts as many bytes in a row as the width allows. */
  fit() {
    const first = this.list.first * this.rowSize;
    [[this.rowSize]] = ROW_SIZES.filter(([, pixels]) => pixels <= this.list.box.clientWidth);
    this.list.first = Math.floor(first / this.rowSize);
    this.list.setCount(Math.ceil(this.bytes.length / this.rowSize));
  }

  /**
   * Lights some bytes, and scrolls to `cursor` if it is one of them, and else to the first.
   * @param {number} start
   * @param {number} size
   * @param {number} cursor
   */
  show(start, size, cursor = -1) {
    this.chosen = { start, size };
    this.cursor = cursor;
    if (start < 0) this.list.draw();
    else this.list.reveal(Math.floor((cursor < 0 ? start : cursor) / this.rowSize));
    this.marker.hidden = start < 0 || start > this.bytes.length;
    this.marker.style.left = `${(100 * start) / this.bytes.length}%`;
    this.marker.style.width = `${(100 * size) / this.bytes.length}%`;
  }

  /** @param {number} offset */
  pick(offset) {
    if (this.bytes.length) this.onChoose(Math.max(0, Math.min(Math.floor(offset), this.bytes.length - 1)));
  }

  /** @param {number} offset */
  isUnread(offset) {
    return this.dump === 0 && !this.model.wasRead[offset];
  }

  /**
   * @param {string} className
   * @param {string} text
   * @param {number} offset
   */
  drawCell(className, text, offset) {
    const { model, chosen } = this;
    const inside = offset < this.bytes.length;
    const cell = element("span", className, inside ? text : " ");
    const failure = model.errors.length && this.dump === 0 ? model.errors[0].offset - model.origin : -1;
    cell.classList.toggle("failure", offset === failure);
    if (!inside) return cell;
    cell.dataset.offset = String(offset);
    cell.style.setProperty("--hue", String(hueOf(this.kinds[offset])));
    cell.classList.toggle("owned", this.kinds[offset] > 0);
    cell.classList.toggle("unread", this.isUnread(offset));
    cell.classList.toggle("chosen", offset >= chosen.start && offset < chosen.start + chosen.size);
    cell.classList.toggle("cursor", offset === this.cursor);
    cell.addEventListener("mousedown", (event) => {
      event.preventDefault();
      this.list.box.focus();
      this.pick(offset);
    });
    return cell;
  }

  /** @param {number} first */
  drawRow(first) {
    const bytes = Array.from({ length: this.rowSize }, (_, i) => this.bytes[first + i] || 0);
    const letter = (/** @type {number} */ byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : "·");
    const row = element("div", "row");
    row.append(element("span", "offset", `${hex(first + (this.dump ? 0 : this.model.origin), 8)}  `));
    row.append(...bytes.map((byte, i) => this.drawCell("byte", hex(byte, 2), first + i)), "  ");
    row.append(...bytes.map((byte, i) => this.drawCell("letter", letter(byte), first + i)));
    return row;
  }

  /** Each column has the colour of its first byte. Where bytes were not read, the hatching behind shows through. */
  drawMap() {
    const { map, bytes } = this;
    map.width = MAP_WIDTH;
    map.height = 2;
    const pen = /** @type {CanvasRenderingContext2D} */ (map.getContext("2d"));
    for (let x = 0; x < MAP_WIDTH && bytes.length; x++) {
      const start = Math.floor((x * bytes.length) / MAP_WIDTH);
      const end = Math.max(start + 1, Math.floor(((x + 1) * bytes.length) / MAP_WIDTH));
      const read = this.dump === 0 ? this.model.wasRead.subarray(start, end) : [1];
      pen.fillStyle = this.kinds[start] ? `hsl(${hueOf(this.kinds[start])}, 45%, 64%)` : "#9aa1ad";
      pen.fillRect(x, 0, 1, Number(read.includes(1)) + Number(!read.includes(0)));
    }
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const page = this.list.page() * this.rowSize;
    /** @type {Record<string, number>} */
    const moves = {
      ArrowRight: 1,
      ArrowLeft: -1,
      ArrowDown: this.rowSize,
      ArrowUp: -this.rowSize,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    };
    if (!(event.key in moves) || isForBrowser(event)) return;
    event.preventDefault();
    this.pick((this.cursor < 0 ? this.chosen.start : this.cursor) + moves[event.key]);
  }
}
