// Finds text, in either case, in the names and the whole values of nodes. Values may overlap without limit, so the
// page's data is scanned once, and each node then asks whether a match lies within it.
/* exported search */
"use strict";

class Pattern {
  /** @param {Uint8Array[][]} spellings for each character, the ways to spell it */
  constructor(spellings) {
    this.spellings = spellings;
  }

  /** @param {string} text */
  static ofText(text) {
    const encoder = new TextEncoder();
    return new Pattern(
      Array.from(text, (letter) =>
        Array.from(new Set([letter, letter.toLowerCase(), letter.toUpperCase()]), (form) => encoder.encode(form)),
      ),
    );
  }

  /**
   * Bytes as the tree shows them, or as JSON does if they are too many to be taken for a number or a word; or null.
   * @param {string} text
   */
  static ofHex(text) {
    if (!/^[\da-f]{2}(( [\da-f]{2})+|([\da-f]{2}){3,})$/i.test(text)) return null;
    return new Pattern(Array.from(text.match(/\w\w/g) || [], (digits) => [Uint8Array.of(parseInt(digits, 16))]));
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
  const finder = (/** @type {Pattern | null} */ pattern) => {
    const starts = pattern ? pattern.starts(model.data) : [];
    return (/** @type {[number, number]} */ [from, to]) => {
      const start = firstFrom(starts, from);
      return pattern && start < to && pattern.end(model.data, start) <= to;
    };
  };
  const [holdsText, holdsBytes] = [Pattern.ofText(text), Pattern.ofHex(text)].map(finder);
  const named = model.kinds.map((kind) => kind.name.toLowerCase().includes(text.toLowerCase()));
  const found = [];
  for (let node = 0; node < model.count; node++) {
    const places = model.searchable(node);
    if (named[model.kind[node]] || places.some(holdsText) || (places[1] && holdsBytes(places[1]))) found.push(node);
  }
  return found;
}
