// Reads what html.c wrote. A number is a varint, low group first, and bytes and strings follow their length:
//
//   file, spec, origin, [error], [warning]      a list starts with its length; a message is offset, path, text, place
//   nodes, depth first, and then 0              level + 1, kind, index, flags, (dump, start, size), (bits), (dump),
//                                               (text), summary
//     bits                                      8 times the bits before it in its first byte, plus those after it
//     text                                      dump + 1, start, size; or 0, bytes
//   abridged                                    1 if there were too many nodes, and some are left out
//   [kind]                                      name, type, doc
//   [dump]                                      full size, bytes; the first is the input
//   [run of the input that was read]            start, size
/* exported Model */
"use strict";

/** @typedef {{offset: number, path: string, text: string, place: string}} Message */
/** @typedef {{name: string, type: string, doc: string}} Kind */
/** @typedef {{size: number, bytes: Uint8Array}} Dump */

const NODE_UNFINISHED = 1;
const NODE_PLACED = 2;
const NODE_HAS_DUMP = 4;
const NODE_REFUSED = 8;
const NODE_IN_BITS = 16;
const NODE_HAS_TEXT = 32;
const MOST_PREVIEWED = 12;
const utf8 = new TextDecoder();

class Reader {
  /** @param {Uint8Array} data */
  constructor(data) {
    this.data = data;
    this.at = 0;
  }

  number() {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.data[this.at++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }

  bytes() {
    const size = this.number();
    this.at += size;
    return this.data.subarray(this.at - size, this.at);
  }

  string() {
    return utf8.decode(this.bytes());
  }

  /** Where some text is: in a dump, or with -1 in the data itself. */
  text() {
    const dump = this.number() - 1;
    const start = dump < 0 ? 0 : this.number();
    const size = this.number();
    if (dump >= 0) return { dump, start, size };
    this.at += size;
    return { dump, start: this.at - size, size };
  }

  /** @returns {Message} */
  message() {
    return { offset: this.number(), path: this.string(), text: this.string(), place: this.string() };
  }

  /**
   * @template T
   * @param {() => T} item
   * @returns {T[]}
   */
  list(item) {
    return Array.from({ length: this.number() }, item);
  }
}

/** @param {string} text */
function fromBase64(text) {
  const binary = atob(text);
  const data = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) data[i] = binary.charCodeAt(i);
  return data;
}

/** The decoded value. A node is an index into arrays, as there may be millions; node 0 is the whole. */
class Model {
  /** @param {string} base64 */
  constructor(base64) {
    const reader = new Reader(fromBase64(base64));
    this.data = reader.data;
    this.file = reader.string();
    this.spec = reader.string();
    this.origin = reader.number();
    this.errors = reader.list(() => reader.message());
    this.warnings = reader.list(() => reader.message());

    this.count = 0;
    /** @type {number[]} */ this.level = [];
    /** @type {number[]} */ this.parent = [];
    /** @type {number[]} the node after its last descendant */ this.after = [];
    /** @type {number[]} */ this.kind = [];
    /** @type {number[]} */ this.index = [];
    /** @type {number[]} the dump that it was read from, or -1 */ this.dump = [];
    /** @type {number[]} */ this.start = [];
    /** @type {number[]} */ this.size = [];
    /** @type {number[]} where its summary is in `data` */ this.summaryAt = [];
    /** @type {Map<number, number>} the dumps of nodes whose bytes were made */ this.contents = new Map();
    /** @type {number[]} as it was written, or -1 for one that was read as bytes */ this.bits = [];
    /** @type {number[]} where the place of its whole text is in `data`, or 0 */ this.textAt = [];
    /** @type {Set<number>} */ this.unfinished = new Set();
    /** The innermost node in which the decode failed, or -1. */
    this.failed = -1;
    this.readNodes(reader);
    this.abridged = reader.number() === 1;

    /** @type {Kind[]} */
    this.kinds = reader.list(() => ({ name: reader.string(), type: reader.string(), doc: reader.string() }));
    /** @type {Dump[]} */
    this.dumps = reader.list(() => ({ size: reader.number(), bytes: reader.bytes() }));
    this.wasRead = new Uint8Array(this.dumps[0].bytes.length);
    this.unreadCount = this.dumps[0].size;
    const runs = reader.list(() => ({ start: reader.number(), size: reader.number() }));
    let done = 0;
    for (const { start, size } of runs.sort((a, b) => a.start - b.start)) {
      this.wasRead.fill(1, Math.max(start, done), start + size);
      this.unreadCount -= Math.max(0, start + size - Math.max(start, done));
      done = Math.max(done, start + size);
    }
  }

  /** @param {Reader} reader */
  readNodes(reader) {
    /** @type {number[]} */
    const open = [];
    for (;;) {
      const level = reader.number() - 1;
      while (open.length > Math.max(level, 0)) this.after[open.pop() || 0] = this.count;
      if (level < 0) return;
      const node = this.count++;
      this.level.push(level);
      this.parent.push(level ? open[level - 1] : -1);
      this.after.push(0);
      open.push(node);
      this.kind.push(reader.number());
      this.index.push(reader.number());
      const flags = reader.number();
      this.dump.push(flags & NODE_PLACED ? reader.number() : -1);
      this.start.push(flags & NODE_PLACED ? reader.number() : 0);
      this.size.push(flags & NODE_PLACED ? reader.number() : 0);
      this.bits.push(flags & NODE_IN_BITS ? reader.number() : -1);
      if (flags & NODE_HAS_DUMP) this.contents.set(node, reader.number());
      this.textAt.push(flags & NODE_HAS_TEXT ? reader.at : 0);
      if (flags & NODE_HAS_TEXT) reader.text();
      if (flags & NODE_UNFINISHED) this.unfinished.add(node);
      if (flags & (NODE_UNFINISHED | NODE_REFUSED)) this.failed = node;
      this.summaryAt.push(reader.at);
      const size = reader.number();
      reader.at += size;
    }
  }

  /** @param {number} node */
  hasChildren(node) {
    return this.after[node] > node + 1;
  }

  /** @param {number} node */
  name(node) {
    return node ? this.kindOf(node).name || `[${this.index[node]}]` : this.spec;
  }

  /** @param {number} node */
  summary(node) {
    const reader = new Reader(this.data);
    reader.at = this.summaryAt[node];
    return reader.string().trim();
  }

  /** @param {number} node */
  kindOf(node) {
    return this.kinds[this.kind[node]];
  }

  /**
   * The first few values inside a node, on one line.
   * @param {number} node
   */
  preview(node) {
    const words = [];
    for (let inner = node + 1; inner < this.after[node] && inner <= node + MOST_PREVIEWED; inner++) {
      const { name } = this.kindOf(inner);
      if (!this.hasChildren(inner)) words.push(`${name && `${name} `}${this.summary(inner)}`);
    }
    return words.join(", ") + (this.after[node] > node + 1 + MOST_PREVIEWED ? ", …" : "");
  }

  /**
   * The path that `--select` takes.
   * @param {number} node
   */
  path(node) {
    let path = "";
    for (; node > 0; node = this.parent[node]) path = (this.kindOf(node).name && ".") + this.name(node) + path;
    return path.replace(/^\./, "") || this.spec;
  }

  /**
   * The deepest node on the path of a message, which may go on into fields that are not shown.
   * @param {string} path
   */
  nodeOn(path) {
    let found = 0;
    let rest = path.startsWith("[") ? path : `.${path}`;
    for (let node = 1; node < this.after[found]; ) {
      const step = (this.kindOf(node).name && ".") + this.name(node);
      if (rest.startsWith(step) && /^($|[.[])/.test(rest.slice(step.length))) {
        rest = rest.slice(step.length);
        found = node++;
      } else node = this.after[node];
    }
    return found;
  }

  /**
   * The smallest node that was read from a byte, or -1.
   * @param {number} dump
   * @param {number} offset
   */
  nodeAt(dump, offset) {
    let best = -1;
    for (let node = 0; node < this.count; node++) {
      const inside = offset - this.start[node];
      if (inside < 0 || inside >= this.size[node] || this.dump[node] !== dump) continue;
      if (best < 0 || this.size[node] < this.size[best] || this.parent[node] === best) best = node;
    }
    return best;
  }

  /**
   * What the nearest record around a node calls itself, such as the name of an archive's member; or "".
   * @param {number} node
   */
  title(node) {
    for (let above = this.parent[node]; above > 0; above = this.parent[above]) {
      for (let field = above + 1; field < this.after[above] && this.kindOf(field).name; field = this.after[field]) {
        const isName = /^(file_?)?name$|^path$/.test(this.kindOf(field).name) && this.textAt[field];
        if (isName) return this.summary(field);
      }
    }
    return "";
  }

  /**
   * Where in `data` the summary of a node starts and ends, and then as much of its text as the page holds.
   * @param {number} node
   * @returns {[number, number][]}
   */
  searchable(node) {
    const reader = new Reader(this.data);
    reader.at = this.summaryAt[node];
    const length = reader.number();
    /** @type {[number, number]} */
    const summary = [reader.at, reader.at + length];
    if (!this.textAt[node]) return [summary];
    reader.at = this.textAt[node];
    const { dump, start, size } = reader.text();
    const home = dump < 0 ? this.data : this.dumps[dump].bytes;
    return [summary, [home.byteOffset + start, home.byteOffset + Math.min(start + size, home.length)]];
  }
}
