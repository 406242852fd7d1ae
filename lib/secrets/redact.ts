import { isObject } from "../base/json.ts";
import { maskSecrets } from "./find.ts";

const MAX_STRING = 1024;
const MAX_ITEMS = 50;
const MAX_TOTAL = 8192;

/** Arguments that hold a file's body or a credential, whatever they look like. */
const PRIVATE_KEY = /^(?:content|body|text|data)$|_text$|passw|secret|token$|api_?key|authoriz/i;

/** A copy of a call's arguments that is fit for a log: bounded, with no secret and no file body. */
export function redact(input: unknown): unknown {
  let room = MAX_TOTAL;

  function copy(value: unknown, isPrivate: boolean): unknown {
    room -= 8;
    if (room < 0) return "[left out]";
    if (typeof value === "string") {
      if (isPrivate || value.length > MAX_STRING) return `[${value.length} characters]`;
      room -= value.length;
      return maskSecrets(value);
    }
    if (Array.isArray(value)) {
      const items = value.slice(0, MAX_ITEMS).map((item) => copy(item, isPrivate));
      return value.length > MAX_ITEMS ? [...items, `[${value.length - MAX_ITEMS} more]`] : items;
    }
    if (!isObject(value)) return isPrivate ? "[left out]" : value;
    const entries: [string, unknown][] = [];
    for (const key of Object.keys(value).slice(0, MAX_ITEMS)) {
      if (room < 0) break;
      const name = maskSecrets(key.slice(0, MAX_STRING)).slice(0, 64);
      room -= name.length;
      // A list of edits may arrive as one JSON text.
      const hidden = PRIVATE_KEY.test(name) || name === "edits" && typeof value[key] === "string";
      entries.push([name, copy(value[key], isPrivate || hidden)]);
    }
    return Object.fromEntries(entries);
  }

  return copy(input, false);
}
