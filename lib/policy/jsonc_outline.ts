/**
 * Finds places in JSONC. `@std/jsonc` gives the value but no positions, and lets a repeated key
 * silently replace the first, which in a policy could drop a deny rule.
 */

export interface Outline {
  /** The offset of each key and array item, by its path joined with "/". */
  offsets: Map<string, number>;
  problem?: { offset: number; cause: string };
}

const BLANK = /(?:[ \t\n]+|\/\/[^\n]*|\/\*[^]*?\*\/)*/y;
const STRING = /"(?:[^"\\\n]|\\.)*"/y;
const SCALAR = /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.])/y;
const MAX_DEPTH = 32;

const BACKSLASH_ADVICE = 'write each backslash twice ("C:\\\\Users"), or use / ("C:/Users")';

class Stop extends Error {}

/** `text` has "\n" line ends. */
export function outline(text: string): Outline {
  const offsets = new Map<string, number>();
  let at = 0;

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0];
    at += found?.length ?? 0;
    return found;
  }

  function expected(what: string): never {
    const char = text[at];
    if (char === undefined) throw new Stop(`the file ends early; expected ${what}`);
    if (/['‘’“”]/.test(char)) throw new Stop(`found ${char}; use straight double quotes (")`);
    if (char === "#") throw new Stop("found #; a comment starts with //");
    if (text.startsWith("/*", at)) throw new Stop("this comment is never closed; add */");
    const code = `U+${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
    throw new Stop(
      `found ${/[!-~]/.test(char) ? char : `the character ${code}`}; expected ${what}`,
    );
  }

  function string(): string {
    const start = at;
    const literal = take(STRING);
    const line = literal ?? text.slice(start).split("\n", 1)[0];
    // "C:\temp\new" is valid JSON, but no setting holds a tab or a line break.
    const stray = [...line.matchAll(/\\(u[\da-fA-F]{4}|["\\/])?/g)].find((match) => !match[1]);
    if (stray || (!literal && line.includes('\\"'))) {
      at = start + (stray?.index ?? line.indexOf('\\"'));
      throw new Stop(`a single backslash starts an escape; ${BACKSLASH_ADVICE}`);
    }
    if (!literal) throw new Stop('this string is never closed; add "');
    try {
      return JSON.parse(literal);
    } catch {
      at = start;
      throw new Stop("this string holds a tab or another control character; remove it");
    }
  }

  function members(close: string, member: (index: number) => void): void {
    at++;
    for (let index = 0; take(BLANK), text[at] !== close; index++) {
      member(index);
      take(BLANK);
      if (text[at] === ",") at++;
      else if (text[at] !== close) expected(`a comma before it, or ${close}`);
    }
    at++;
  }

  function value(path: string[]): void {
    take(BLANK);
    if (path.length > MAX_DEPTH) throw new Stop("this is nested too deeply; remove it");
    if (text[at] === '"') string();
    else if (text[at] === "[") {
      members("]", (index) => {
        offsets.set([...path, index].join("/"), at);
        value([...path, String(index)]);
      });
    } else if (text[at] === "{") members("}", () => property(path));
    else if (!take(SCALAR)) expected("a value; text goes in double quotes");
  }

  function property(path: string[]): void {
    const start = at;
    if (text[at] !== '"') expected("a key in double quotes, or }");
    const inner = [...path, string()];
    if (offsets.has(inner.join("/"))) {
      at = start;
      throw new Stop(`the key ${JSON.stringify(inner.at(-1))} appears twice; merge the two`);
    }
    offsets.set(inner.join("/"), start);
    take(BLANK);
    if (text[at] !== ":") expected("a colon");
    at++;
    value(inner);
  }

  try {
    value([]);
    take(BLANK);
    if (at < text.length) expected("the end of the file");
    return { offsets };
  } catch (error) {
    if (!(error instanceof Stop)) throw error;
    return { offsets, problem: { offset: at, cause: error.message } };
  }
}
