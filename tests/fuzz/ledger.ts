/** Works out from JSON-RPC's rules, and not from the server's code, which answers are due. */

import { assert } from "@std/assert";

const MAX_DEPTH = 64;
const UNREADABLE = "an error about an unreadable message";
const BATCH = "the answers to a batch";

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const isId = (id) => typeof id === "string" || Number.isSafeInteger(id);
const keyOf = (id) => isId(id) ? JSON.stringify(id) : UNREADABLE;

function depthOf(value) {
  if (typeof value !== "object" || value === null) return 0;
  return 1 + Math.max(0, ...Object.values(value).map(depthOf));
}

/** The value of a line, or `undefined` if it is not JSON in UTF-8. */
export function parse(line) {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(line));
  } catch {
    return undefined;
  }
}

function needsAnswer(message) {
  if (!isObject(message)) return true;
  if (!("method" in message) && ("result" in message || "error" in message)) return false;
  return "id" in message || message.jsonrpc !== "2.0" || typeof message.method !== "string";
}

export class Ledger {
  answered = 0;
  /** For each answer that is due, the keys that it may come under. */
  due = [];
  /** Cancelled requests, which get one answer or none. */
  #optional = [];

  constructor(readonly hasBatches) {}

  /** Notes what a burst of lines must cause. A cancellation names a request of its own burst. */
  sent(lines) {
    const filled = lines.filter((line) => line.some((byte) => ![9, 13, 32].includes(byte)));
    const values = filled.map(parse);
    const cancelled = new Set(
      values.flat().filter((one) => one?.method === "notifications/cancelled")
        .map((one) => one.params?.requestId).filter(isId),
    );
    for (const [at, value] of values.entries()) {
      if (value === undefined || depthOf(value) > MAX_DEPTH) {
        // The server does not parse a message that is too deep, but may find its id.
        const id = new TextDecoder().decode(filled[at]).match(/"id":(\d+),.*\[{20}/s)?.[1];
        this.due.push(id ? [UNREADABLE, id] : [UNREADABLE]);
      } else if (Array.isArray(value) && this.hasBatches && value.length > 0) {
        const asked = value.filter(needsAnswer);
        const isSure = asked.some((one) => !cancelled.has(one?.id));
        if (asked.length > 0) (isSure ? this.due : this.#optional).push([BATCH]);
      } else if (needsAnswer(value)) {
        (cancelled.has(value?.id) ? this.#optional : this.due).push([keyOf(value?.id)]);
      }
    }
    // An answer goes to the first entry that fits, so those with one key come first.
    this.due.sort((a, b) => a.length - b.length);
  }

  /** Strikes off an answer. Throws if it is malformed or was not due. */
  heard(answer) {
    const show = () => JSON.stringify(answer).slice(0, 500);
    for (const { jsonrpc, result, error } of [answer].flat()) {
      const isError = Number.isInteger(error?.code) && typeof error.message === "string";
      assert(jsonrpc === "2.0" && isObject(result) !== isError, `Malformed: ${show()}`);
    }
    const key = Array.isArray(answer) ? BATCH : keyOf(answer.id);
    const fits = (keys) => keys.includes(key);
    const list = [this.due, this.#optional].find((entries) => entries.some(fits));
    assert(list, `Nothing asked for ${show()}`);
    list.splice(list.findIndex(fits), 1);
    this.answered++;
  }
}
