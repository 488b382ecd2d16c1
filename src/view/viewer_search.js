// Finds text, in either case, in the names and the whole values of nodes. Values may overlap without limit, so the
// page's data is scanned once, and each node then asks whether a match lies within it.
/* exported search */
"use strict";

class Pattern {
  /** @param {string} text */
  constructor(text) {
    const encoder = new TextEncoder();
    /** For each character, the ways to spell it. */
    this.spellings = Array.from(text, (letter) =>
      Array.from(new Set([letter, letter.toLowerCase(), letter.toUpperCase()]), (form) => encoder.encode(form)),
    );
  }

  /**
   * Where a match that starts at `at` ends, or -1.
   * @param {Uint8Array} data
   * @param {number} at
   */
  end(data, at) {
    for (const forms of this.spellings) {
      const start = at;
      const form = forms.find((bytes) => bytes.every((byte, i) => data[start + i] === byte));
      if (!form) return -1;
      at += form.length;
    }
    return at;
  }

  /**
   * Where each match starts, in order.
   * @param {Uint8Array} data
   */
  starts(data) {
    const opens = new Uint8Array(256);
    for (const form of this.spellings[0]) opens[form[0]] = 1;
    const starts = [];
    for (let at = 0; at < data.length; at++) if (opens[data[at]] && this.end(data, at) >= 0) starts.push(at);
    return starts;
  }
}

/**
 * The first of some sorted numbers that is at least `least`.
 * @param {number[]} numbers
 * @param {number} least
 */
function firstFrom(numbers, least) {
  let low = 0;
  for (let high = numbers.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (numbers[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low < numbers.length ? numbers[low] : Infinity;
}

/**
 * The nodes whose name or value holds some text.
 * @param {Model} model
 * @param {string} text
 */
function search(model, text) {
  const pattern = new Pattern(text);
  const starts = pattern.starts(model.data);
  const named = model.kinds.map((kind) => kind.name.toLowerCase().includes(text.toLowerCase()));
  const holdsMatch = (/** @type {[number, number]} */ [from, to]) => {
    const start = firstFrom(starts, from);
    return start < to && pattern.end(model.data, start) <= to;
  };
  const found = [];
  for (let node = 0; node < model.count; node++) {
    if (named[model.kind[node]] || model.searchable(node).some(holdsMatch)) found.push(node);
  }
  return found;
}
