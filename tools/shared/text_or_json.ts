import type { z } from "zod";
import { attempt } from "../../lib/base/attempt.ts";

/**
 * Text. Asked to write a JSON file, a model or its client often sends the value in place of its
 * text, so an object or a list is taken too. The schema that clients see still says `string`.
 */
export function textOrJson(zod: typeof z): z.ZodType<string> {
  return zod.preprocess((value, { issues }) => {
    if (typeof value !== "object" || value === null) return value;
    let isExact = true;
    const text = JSON.stringify(value, (_, member) => {
      if (typeof member === "number" && Math.abs(member) > Number.MAX_SAFE_INTEGER) isExact = false;
      return member;
    }, 2);
    // Reading the message has already rounded it, and the file would differ from what was meant.
    const message = "it holds a number too large to keep exactly; send the JSON as text";
    if (!isExact) issues.push({ code: "custom", message, input: value });
    return `${text}\n`;
  }, zod.string());
}

/** What `textOrJson` made of a value, as one line, or a line for each member of a list. */
export function asJsonLines(text: string): string {
  const value = /^[[{]\n/.test(text) ? attempt((): unknown => JSON.parse(text)) : undefined;
  if (value === undefined || text !== `${JSON.stringify(value, null, 2)}\n`) return text;
  return [value].flat().map((member) => `${JSON.stringify(member)}\n`).join("");
}
