/** Seeded damage to values and to bytes. */

const NUMBERS = [0, 1, -1, 2, 0.5, 50, 51, 65_536, 2 ** 31, 2 ** 53, -(2 ** 53), 1e308];

const STRINGS = [
  ...["", " ", ".", "..", "../outside/secret", "/", "~", "~/", "a/../..", "C:\\x", "a//b/", "out"],
  ...[
    "out/secret",
    ".env",
    ".ENV",
    "sub",
    "sub/.git/config",
    "loop",
    "file:///",
    "file://%",
    "%2e",
  ],
  ...["*", "**", "**/**/*", "{a,{b,", "[z-a]", "!", "\\", "(", "(a+)+$", "(?<", "$&", "!g"],
  ...["\0", "\n", "\r\n", "\x1b[2J", "\ud800", "\udc00a", "\ufeff", "\u202e", "é", "e\u0301", "😀"],
  ...["__proto__", "constructor", "toString", "null", "0", "-1", "2026-07-28", "2025-03-26"],
  ...["x".repeat(300), "a/".repeat(3000), "*a".repeat(40), "{a,b}".repeat(30)],
];

const FRAGMENTS = ['"', "\\", "{", "}", "[", "]", ",", ":", "\\u", "1e999", "/*", "//", "\n", "\r"]
  .map((text) => new TextEncoder().encode(text));

export class Mutator {
  #state;

  constructor(seed) {
    this.#state = seed >>> 0;
  }

  /** A whole number from 0 to just under `bound`, from a linear congruential generator. */
  below(bound) {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return Math.floor(this.#state / 2 ** 32 * bound);
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  pick(list) {
    return list[this.below(list.length)];
  }

  /** Any JSON value. */
  value(depth = 2) {
    const some = (make) => Array.from({ length: this.below(4) }, make);
    return this.pick([
      () => this.pick([null, true, false]),
      () => this.pick(NUMBERS),
      () => this.pick(STRINGS),
      () => this.pick(STRINGS),
      ...depth === 0 ? [] : [
        () => some(() => this.value(depth - 1)),
        () => Object.fromEntries(some(() => [this.pick(STRINGS), this.value(depth - 1)])),
      ],
    ])();
  }

  /** A copy with one change. Most keep the type, so that they get past the schema. */
  mutate(value) {
    if (this.oneIn(12)) return this.oneIn(40) ? this.#nest(value) : this.value();
    if (typeof value === "string") return this.#mutateText(value);
    if (typeof value === "number") return this.pick(NUMBERS);
    if (typeof value !== "object" || value === null) return !value;
    const entries = Object.entries(value);
    const at = this.below(entries.length);
    if (entries.length === 0 || this.oneIn(10)) entries.push([this.pick(STRINGS), this.value()]);
    else if (this.oneIn(8)) entries.splice(at, 1);
    else entries[at][1] = this.mutate(entries[at][1]);
    return Array.isArray(value) ? entries.map(([, one]) => one) : Object.fromEntries(entries);
  }

  /** A copy that is cut short, or has bytes removed, repeated, replaced or put in. */
  damage(bytes) {
    const at = this.below(bytes.length);
    const [removed, added] = this.pick([
      [Infinity, []],
      [this.below(8), []],
      [0, bytes.subarray(at, at + this.below(20))],
      [1, [this.below(256)]],
      [0, this.pick(FRAGMENTS)],
    ]);
    return Uint8Array.from([...bytes.subarray(0, at), ...added, ...bytes.subarray(at + removed)]);
  }

  #mutateText(text) {
    const at = this.below(text.length + 1);
    const other = this.pick(STRINGS);
    return this.pick([other, other, text + other, text.slice(0, at) + other + text.slice(at)]);
  }

  #nest(value) {
    return Array.from({ length: 50 + this.below(30) }).reduce((inner) => [inner], value);
  }
}
