import { attempt } from "../../base/attempt.ts";
import { Failure, messageOf, quote } from "../../base/failure.ts";
import { isTable, nest, type Setting, startsWith, type Syntax } from "./syntax.ts";

/** An entry with one of these connects to a running server, and may not name a command too. */
const ADDRESS_KEYS = ["url", "httpUrl"];

/**
 * Sets the keys of our entry in a client's file. Other keys, in our entry too, stay as they are,
 * and so do comments, indentation and line ends. Throws a `Failure` where that cannot be done.
 */
export function mergeEntry(
  file: string,
  { syntax, entry }: { syntax: Syntax; entry: Setting },
): string {
  const mark = file.startsWith("\ufeff") ? "\ufeff" : "";
  const isCrlf = file.includes("\r\n") && !/(?<!\r)\n/.test(file);
  const text = file.slice(mark.length);
  const merged = mergeInto(isCrlf ? text.replaceAll("\r\n", "\n") : text, { syntax, entry });
  return mark + (isCrlf ? merged.replaceAll("\n", "\r\n") : merged);
}

function mergeInto(text: string, { syntax, entry }: { syntax: Syntax; entry: Setting }): string {
  if (text.trim() === "") return `${syntax.print(entry)}\n`;
  let before: unknown;
  try {
    before = syntax.parse(text);
  } catch (error) {
    throw new Failure(`it does not parse (${messageOf(error)})`);
  }
  if (ADDRESS_KEYS.some((key) => valueAt(before, [...entry.path, key]) !== undefined)) {
    throw new Failure(`its ${nameOf(entry.path)} connects to a URL`);
  }
  const changes = differences(before, nest(entry));
  for (const { path, value } of changes) {
    if (isTable(value) && valueAt(before, path) !== undefined) {
      throw new Failure(`${nameOf(path)} is not a set of keys and values`);
    }
  }
  const merged = changes.reduce(syntax.set, text);

  // The edits were made to text, so only the parser can say that they mean what was meant.
  const after = attempt(() => syntax.parse(merged));
  const isMeant = ({ path }: Setting): boolean => changes.some((one) => startsWith(path, one.path));
  if (differences(after, nest(entry)).length > 0 || !differences(after, before).every(isMeant)) {
    throw new Failure("it is laid out in a way that cannot be changed safely");
  }
  return merged;
}

/** The settings that `have` needs, to hold all that `want` holds. */
function differences(have: unknown, want: unknown, path: string[] = []): Setting[] {
  if (isTable(have) && isTable(want)) {
    return Object.entries(want).flatMap(([key, one]) =>
      differences(have[key], one, [...path, key])
    );
  }
  return spell(have) === spell(want) ? [] : [{ path, value: want }];
}

function spell(value: unknown): string {
  return JSON.stringify(value, (_, one) => typeof one === "bigint" ? `${one}n` : one);
}

function valueAt(top: unknown, path: string[]): unknown {
  return path.reduce((value, key) => isTable(value) ? value[key] : undefined, top);
}

function nameOf(path: string[]): string {
  return path.length > 0 ? quote(path.join(".")) : "its content";
}
