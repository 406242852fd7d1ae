/** Models send `"7"` for 7 and `null` for nothing. What has one meaning is mended, not refused. */

import type { z } from "zod";
import { isObject, type JsonObject } from "../base/json.ts";
import { describeIssues, NO_JIT } from "../base/zod_issues.ts";
import type { JsonSchema } from "./json_schema.ts";
import { plainWords } from "./plain_words.ts";

/** Returns the checked arguments, or what is wrong with them. */
export function parseArguments<T>(
  given: JsonObject,
  { schema, json }: { schema: z.ZodType<T>; json: () => JsonSchema },
): { value: T } | { problem: string } {
  const exact = schema.safeParse(given, NO_JIT);
  if (exact.success) return { value: exact.data };
  const mended = schema.safeParse(coerce(given, json()), { error: plainWords });
  return mended.success ? { value: mended.data } : { problem: describeIssues(mended.error) };
}

function coerce(given: unknown, schema: JsonSchema): unknown {
  const value = typeof given === "string" ? fromText(given, schema) : given;
  // What a schema takes as text is kept whole, nulls and all, for a tool that writes it as JSON.
  if (schema.type === "string") return Number.isSafeInteger(value) ? String(value) : value;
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
