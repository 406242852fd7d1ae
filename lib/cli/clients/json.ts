/** JSON with comments, which several clients allow. Printing a parsed file would drop them. */

import { parse } from "@std/jsonc";
import { nest, type Setting, type Syntax } from "./syntax.ts";

/** Where a value is in the text. */
interface Span {
  start: number;
  end: number;
  members: { key: string; start: number; value: Span }[];
  /** Whether its last member has a comma after it. */
  trailingComma: boolean;
}

const TOKEN = /"(?:[^"\\]|\\.)*"|\/\/[^\n]*|\/\*[^]*?\*\/|[{}[\],:]|[^\s{}[\],:"/]+/g;

export const json: Syntax = {
  print: (setting) => JSON.stringify(nest(setting), null, 2),
  parse: (text) => parse(text),
  set: (text, setting) => setIn(text, { span: spansOf(text), ...setting }),
};

function spansOf(text: string): Span {
  const tokens = [...text.matchAll(TOKEN)].filter(([token]) => !token.startsWith("/"));
  let at = 0;
  const next = (): string => tokens[at][0];

  function value(): Span {
    const { 0: opening, index: start } = tokens[at++];
    const closing = opening === "{" ? "}" : opening === "[" ? "]" : undefined;
    const span: Span = { start, end: start + opening.length, members: [], trailingComma: false };
    if (!closing) return span;
    while (next() !== closing) {
      if (opening === "{") {
        const { 0: key, index } = tokens[at];
        at += 2;
        span.members.push({ key: JSON.parse(key), start: index, value: value() });
      } else value();
      span.trailingComma = next() === ",";
      if (span.trailingComma) at++;
    }
    return { ...span, end: tokens[at++].index + 1 };
  }
  return value();
}

function setIn(text: string, { span, path, value }: Setting & { span: Span }): string {
  const [key, ...rest] = path;
  // Of two keys that are the same, a parser keeps the later.
  const member = span.members.findLast((one) => one.key === key);
  if (member && rest.length > 0) return setIn(text, { span: member.value, path: rest, value });

  const unit = text.match(/^[ \t]+(?=")/m)?.[0] ?? "  ";
  const last = span.members.at(-1);
  const neighbour = member ?? last;
  const isOneLine = last && !text.slice(span.start, last.start).includes("\n");
  const outer = indentAt(text, span.start);
  const indent = neighbour ? indentAt(text, neighbour.start) : outer + unit;
  const printed = JSON.stringify(nest({ path: rest, value }), null, isOneLine ? "" : unit)
    .replaceAll("\n", `\n${indent}`);
  if (member) return text.slice(0, member.value.start) + printed + text.slice(member.value.end);

  // The comma goes before any comment on the last member, and the new member after it.
  const comma = last && !span.trailingComma ? "," : "";
  const afterLast = last?.value.end ?? span.start + 1;
  const between = text.slice(afterLast, span.end - 1);
  const comments = between.trimEnd();
  const gap = between.slice(comments.length);
  const staysOnLine = isOneLine && !comments.includes("//");
  const added = `${staysOnLine ? " " : `\n${indent}`}${JSON.stringify(key)}: ${printed}` +
    (span.trailingComma ? "," : "") + (staysOnLine || gap.includes("\n") ? gap : `\n${outer}`);
  return text.slice(0, afterLast) + comma + comments + added + text.slice(span.end - 1);
}

function indentAt(text: string, offset: number): string {
  return text.slice(text.lastIndexOf("\n", offset) + 1).match(/^[ \t]*/)![0];
}
