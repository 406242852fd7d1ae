import { z } from "zod";
import { attempt } from "../base/attempt.ts";
import { quote } from "../base/failure.ts";
import { isObject } from "../base/json.ts";
import { suggest } from "../base/suggest.ts";
import { dotPath, NO_JIT } from "../base/zod_issues.ts";
import { boundOf, either } from "../protocol/plain_words.ts";
import { policySchema } from "./schema.ts";
import { PolicyError, type PolicySettings } from "./settings.ts";

/** Names the place of a problem, such as a file and a line, from the path of its key. */
export type Place = (path: readonly PropertyKey[]) => string;

/** Checks settings against the schema. Throws a `PolicyError` with one line for each problem. */
export function validateSettings(value: unknown, place: Place): PolicySettings {
  const result = policySchema(isObject(value) ? Object.keys(value) : [])
    .safeParse(value, { reportInput: true, error: expected, ...NO_JIT });
  if (result.success) return result.data;
  const lines = result.error.issues.flatMap((issue) => {
    if (issue.code !== "unrecognized_keys") return `${place(issue.path)}: ${describe(issue)}`;
    const known = keysAt(issue.path);
    return issue.keys.map((key) => {
      const path = [...issue.path, key];
      const [outer, inner] = key.split(".");
      const advice = inner && known.includes(outer)
        ? `nest it, as in "${outer}": { ${quote(inner)}: ... }`
        : suggest(key, known) ?? `the keys here are ${known.join(", ")}`;
      return `${place(path)}: unknown key ${quote(dotPath(path))}; ${advice}`;
    });
  });
  throw new PolicyError(lines.slice(0, 10).join("\n"));
}

const WANTED: Record<string, string> = {
  array: 'a list, such as ["a", "b"]',
  boolean: "true or false",
  int: "a whole number",
  number: "a number",
  object: "an object, in { }",
  record: "an object, in { }",
  string: "a string, in double quotes",
};

/** An error map for zod. A message that the schema gives for itself goes before it. */
function expected(issue: z.core.$ZodRawIssue): string {
  const { input } = issue;
  switch (issue.code) {
    case "invalid_type": {
      const meant = typeof input === "string" && attempt(() => typeof JSON.parse(input));
      const isQuoted = meant === issue.expected && meant !== "string";
      return `expected ${WANTED[issue.expected]}${isQuoted ? ", without quotes" : ""}`;
    }
    case "too_big":
    case "too_small":
      return input === ""
        ? "expected some text"
        : `expected a number ${boundOf(issue).replace(/^at/, "of at")}`;
    case "invalid_value":
      return `expected ${either(issue.values)}`;
    default:
      return "docs/policy.md says what it takes";
  }
}

function describe({ path, input, message }: z.core.$ZodIssue): string {
  const key = path.length > 0 ? dotPath(path) : "the policy";
  // A proxy's URL can hold a password.
  const found = key === "network.proxy" ? "invalid" : JSON.stringify(input)?.slice(0, 60);
  return `${key} is ${found ?? "missing"}; ${message}`;
}

function keysAt(path: readonly PropertyKey[]): string[] {
  let node: unknown = z.toJSONSchema(policySchema());
  const child = (name: PropertyKey): unknown => isObject(node) ? node[name as string] : undefined;
  for (const step of path) {
    node = child(typeof step === "number" ? "items" : "properties");
    if (typeof step !== "number") node = child(step);
  }
  return Object.keys(child("properties") ?? {});
}
