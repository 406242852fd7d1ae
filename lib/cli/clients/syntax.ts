import { isObject, type JsonObject } from "../../base/json.ts";

/** A value, and the keys that lead to it. */
export interface Setting {
  path: string[];
  value: unknown;
}

/** The language of a configuration file. Text has "\n" line ends and no byte order mark. */
export interface Syntax {
  /** A whole file that holds this one setting. */
  print(setting: Setting): string;
  /** Throws if the text is not valid. */
  parse(text: string): unknown;
  /** Replaces or adds one value in a valid text, and leaves every other character as it is. */
  set(text: string, setting: Setting): string;
}

/** TOML has dates, which are objects too. */
export function isTable(value: unknown): value is JsonObject {
  return isObject(value) && !(value instanceof Date);
}

/** The setting as nested tables, laid over `under`. */
export function nest({ path: [key, ...path], value }: Setting, under?: unknown): unknown {
  if (key === undefined) return value;
  const table = isTable(under) ? under : {};
  return { ...table, [key]: nest({ path, value }, table[key]) };
}

export function startsWith(path: string[], start: string[]): boolean {
  return start.every((key, at) => key === path[at]);
}
