/** TOML, changed a statement at a time. Printing a parsed file would drop its comments. */

import { parse, TomlError } from "smol-toml";
import { attempt } from "../../base/attempt.ts";
import type { JsonObject } from "../../base/json.ts";
import { isTable, nest, type Setting, startsWith, type Syntax } from "./syntax.ts";

/** A table's header, or a key with its value. */
interface Statement {
  /** The keys of the header that it is, or stands under. */
  table: string[];
  /** The whole way to it, from the top of the file. */
  path: string[];
  /** Where its value starts, which a header does not have. */
  valueAt?: number;
  /** Where its last line ends. */
  end: number;
}

const KEY = /(?:[\w \t.-]|"(?:[^"\\]|\\.)*"|'[^']*')+/.source;
const OPENING = new RegExp(`^[ \\t]*(?:\\[+(?<header>${KEY})\\]|(?<key>${KEY})=[ \\t]*)`);

export const toml: Syntax = { print, parse: parseFile, set };

function read(text: string): JsonObject {
  return parse(text, { integersAsBigInt: "asNeeded" });
}

function parseFile(text: string): JsonObject {
  try {
    return read(text);
  } catch (error) {
    // The rest of its message is an excerpt, which may hold a key.
    if (!(error instanceof TomlError)) throw error;
    throw new Error(`${error.message.split("\n")[0]}, on line ${error.line}`);
  }
}

/** The value is a table, and gets a header. */
function print({ path, value }: Setting): string {
  const entries = Object.entries(value as JsonObject);
  if (entries.every(([, inner]) => isTable(inner))) {
    return entries.map(([key, value]) => print({ path: [...path, key], value })).join("\n\n");
  }
  return [`[${dotted(path)}]`, ...entries.map(assignment)].join("\n");
}

function set(text: string, { path, value }: Setting): string {
  const all = statementsOf(text);
  const holder = all.find((one) => one.valueAt !== undefined && startsWith(path, one.path));
  if (holder) {
    const old = text.slice(holder.valueAt, holder.end);
    const changed = nest({ path: path.slice(holder.path.length), value }, read(`v = ${old}`).v);
    return text.slice(0, holder.valueAt) + inline(changed) + commentAfter(old) +
      text.slice(holder.end);
  }
  const parent = path.slice(0, -1);
  const sibling = all.findLast((one) =>
    startsWith(one.path, parent) && startsWith(path, one.table)
  );
  // A server gets a table of its own. A key joins the table that it belongs to.
  if (path.length <= 2 || !sibling) {
    const table = path.length <= 2
      ? { path, value }
      : { path: parent, value: nestLast(path, value) };
    return `${text}${text.endsWith("\n") ? "" : "\n"}\n${print(table)}\n`;
  }
  const line = `\n${dotted(path.slice(sibling.table.length))} = ${inline(value)}`;
  return text.slice(0, sibling.end) + line + text.slice(sibling.end);
}

function nestLast(path: string[], value: unknown): unknown {
  return nest({ path: path.slice(-1), value });
}

/** A value may span lines. It ends with the first line at which it parses. */
function statementsOf(text: string): Statement[] {
  const statements: Statement[] = [];
  const lineEnd = (from: number): number => `${text}\n`.indexOf("\n", from);
  let table: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = lineEnd(start);
    const opening = text.slice(start, end).match(OPENING);
    if (!opening) continue;
    const { header, key } = opening.groups!;
    if (header) {
      table = keysOf(header);
      statements.push({ table, path: table, end });
      continue;
    }
    while (end < text.length && !attempt(() => read(text.slice(start, end)))) {
      end = lineEnd(end + 1);
    }
    const valueAt = start + opening[0].length;
    statements.push({ table, path: [...table, ...keysOf(key)], valueAt, end });
  }
  return statements;
}

function keysOf(spelling: string): string[] {
  const descend = (value: unknown): string[] =>
    isTable(value) ? Object.entries(value).flatMap(([key, inner]) => [key, ...descend(inner)]) : [];
  return descend(read(`${spelling} = 0`));
}

/** A "#" starts the comment only if the value is whole without it. */
function commentAfter(value: string): string {
  const mark = [...value.matchAll(/[ \t]*#/g)]
    .find(({ index }) => attempt(() => read(`v = ${value.slice(0, index)}`)));
  return mark ? value.slice(mark.index) : "";
}

function dotted(path: string[]): string {
  return path.map((key) => /^[\w-]+$/.test(key) ? key : inline(key)).join(".");
}

function assignment([key, value]: [string, unknown]): string {
  return `${dotted([key])} = ${inline(value)}`;
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (isTable(value)) return `{ ${Object.entries(value).map(assignment).join(", ")} }`;
  // But for this one character, a JSON string is a TOML string too.
  if (typeof value === "string") return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
  return value instanceof Date ? value.toISOString() : String(value);
}
