/** What is wrong with a value, in words that tell a model what to send instead. */

import type { z } from "zod";
import { quote } from "../base/failure.ts";
import { plural } from "../base/plural.ts";
import { suggest } from "../base/suggest.ts";

type Issue = z.core.$ZodRawIssue;
type Bound = Extract<Issue, { code: "too_big" | "too_small" }>;

const TYPES: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "an object",
  record: "an object",
};

/** An error map for zod. A message that a schema gives for itself goes before it. */
export function plainWords(issue: Issue): string {
  const { input } = issue;
  if (input === undefined && issue.code !== "custom") return "it is required";
  switch (issue.code) {
    case "invalid_type":
      return `it must be ${TYPES[issue.expected] ?? issue.expected}, not ${shown(input)}`;
    case "too_big":
    case "too_small":
      return outOfBounds(issue);
    case "invalid_value":
      return notAmong(input, issue.values);
    case "unrecognized_keys":
      return unknownKey(issue.keys[0], issue);
    case "not_multiple_of":
      return `it must be a multiple of ${issue.divisor}, not ${shown(input)}`;
    case "invalid_format":
      return `it must ${formOf(issue)}, which ${shown(input)} does not`;
    case "invalid_union":
      return Array.isArray(issue.options)
        ? `it must be ${either(issue.options)}`
        : `${shown(input)} fits none of the forms that the schema allows`;
    case "invalid_key":
      return "the schema allows no key of this name";
    default:
      return `the schema does not allow ${shown(input)} here`;
  }
}

function shown(value: unknown): string {
  if (typeof value === "string") return quote(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "a list" : "an object";
}

/** Lists values as JSON: `"a", "b" or "c"`. */
export function either(values: readonly unknown[]): string {
  const choices = values.map((one) => typeof one === "string" ? quote(one) : String(one));
  const others = choices.slice(0, -1).join(", ");
  return others ? `${others} or ${choices.at(-1)}` : choices[0];
}

/** The bound that a value has passed, such as "at most 5". */
export function boundOf(issue: Bound): string {
  const { inclusive = true, exact } = issue;
  const [within, beyond, limit] = issue.code === "too_big"
    ? ["at most", "under", issue.maximum]
    : ["at least", "over", issue.minimum];
  return `${exact ? "exactly" : inclusive ? within : beyond} ${limit}`;
}

function outOfBounds(issue: Bound): string {
  const { input, exact } = issue;
  const bound = boundOf(issue);
  if (typeof input !== "string" && !Array.isArray(input)) {
    return `it must be ${bound}, not ${shown(input)}`;
  }
  if (input.length === 0 && bound === "at least 1") return "it must not be empty";
  const size = plural(input.length, Array.isArray(input) ? "item" : "character");
  const canSplit = issue.code === "too_big" && !exact && Array.isArray(input);
  return `it has ${size}; send ${bound}${canSplit ? ", and the rest in another call" : ""}`;
}

function notAmong(input: unknown, values: unknown[]): string {
  const advice = typeof input === "string" && suggest(input, values.map(String));
  return `it must be ${either(values)}, not ${shown(input)}${advice ? `; ${advice}` : ""}`;
}

function unknownKey(key: string, { inst, path }: Issue): string {
  const known = Object.keys((inst as z.ZodObject | undefined)?.shape ?? {});
  const noun = path?.length ? "key" : "argument";
  const all = known.length > 0 ? `the ${noun}s are ${known.join(", ")}` : "there are none";
  return `unknown ${noun} ${quote(key.slice(0, 60))}, ${suggest(key, known) ?? all}`;
}

function formOf(issue: Extract<Issue, { code: "invalid_format" }>): string {
  const { format, pattern, prefix, suffix, includes } = issue;
  if (format === "regex") return `match ${pattern}`;
  if (format === "starts_with") return `start with ${shown(prefix)}`;
  if (format === "ends_with") return `end with ${shown(suffix)}`;
  return format === "includes" ? `hold ${shown(includes)}` : `have the format "${format}"`;
}
