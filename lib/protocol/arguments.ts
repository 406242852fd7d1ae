/** Models send `"7"` for 7 and `null` for nothing. What has one meaning is mended, not refused. */

import type { z } from "zod";
import { isObject, type JsonObject } from "../base/json.ts";
import { suggest } from "../base/suggest.ts";
import { describeIssues, NO_JIT } from "../base/zod_issues.ts";
import type { JsonSchema } from "./json_schema.ts";

/** Returns the checked arguments, or what is wrong with them. */
export function parseArguments<T>(
  given: JsonObject,
  { schema, json }: { schema: z.ZodType<T>; json: () => JsonSchema },
): { value: T } | { problem: string } {
  const exact = schema.safeParse(given, NO_JIT);
  if (exact.success) return { value: exact.data };
  const mended = schema.safeParse(coerce(given, json()), {
    error: (issue) => explain(issue, Object.keys(json().properties ?? {})),
  });
  return mended.success ? { value: mended.data } : { problem: describeIssues(mended.error) };
}

function explain(issue: z.core.$ZodRawIssue, known: string[]): string | undefined {
  if (issue.code === "invalid_type" && issue.input === undefined) return "it is required";
  if (issue.code !== "unrecognized_keys" || issue.path?.length) return undefined;
  const [key] = issue.keys;
  const advice = suggest(key, known) ?? `the arguments are ${known.join(", ")}`;
  return `unknown argument ${JSON.stringify(key.slice(0, 60))}, ${advice}`;
}

function coerce(given: unknown, schema: JsonSchema): unknown {
  const value = typeof given === "string" ? fromText(given, schema) : given;
  if (schema.type === "string" && Number.isSafeInteger(value)) return String(value);
  if (Array.isArray(value)) return value.map((item) => coerce(item, schema.items ?? {}));
  if (!isObject(value)) return value;
  const { properties = {}, required = [] } = schema;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, member]) => {
      if (!Object.hasOwn(properties, key)) return member === null ? [] : [[key, member]];
      const mended = coerce(member, properties[key]);
      return !required.includes(key) && isFiller(mended, properties[key]) ? [] : [[key, mended]];
    }),
  );
}

function fromText(text: string, { type, items }: JsonSchema): unknown {
  const trimmed = text.trim();
  if (type === "integer" || type === "number") {
    return /^-?\d+(?:\.\d+)?$/.test(trimmed) ? Number(trimmed) : text;
  }
  if (type === "boolean") return /^(?:true|false)$/i.test(trimmed) ? /^t/i.test(trimmed) : text;
  if (type === "array" && items?.type === "string" && /^[^[]/.test(trimmed)) return [text];
  if (type !== "array" && type !== "object") return text;
  try {
    const parsed: unknown = JSON.parse(trimmed);
    return typeof parsed === "object" ? parsed : text;
  } catch {
    return text;
  }
}

/** Whether a value only fills a field that the schema would not accept it for. */
function isFiller(value: unknown, schema: JsonSchema): boolean {
  if (value === null) return !JSON.stringify([schema.type, schema.anyOf]).includes('"null"');
  if (value === "") return schema.type !== "string" || Boolean(schema.enum ?? schema.minLength);
  return value === 0 && (schema.minimum ?? 0) > 0;
}
