import { z } from "zod";
import { quote } from "../base/failure.ts";
import { isObject } from "../base/json.ts";
import { suggest } from "../base/suggest.ts";
import { dotPath, NO_JIT } from "../base/zod_issues.ts";
import { policySchema } from "./schema.ts";
import { PolicyError, type PolicySettings } from "./settings.ts";

/** Names the place of a problem, such as a file and a line, from the path of its key. */
export type Place = (path: readonly PropertyKey[]) => string;

/** Checks settings against the schema. Throws a `PolicyError` with one line for each problem. */
export function validateSettings(value: unknown, place: Place): PolicySettings {
  const result = policySchema(isObject(value) ? Object.keys(value) : [])
    .safeParse(value, { reportInput: true, ...NO_JIT });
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
  boolean: "true or false, without quotes",
  int: "a whole number, without quotes",
  number: "a number, without quotes",
  object: "an object, in { }",
  record: "an object, in { }",
  string: "a string, in double quotes",
};

function describe(issue: z.core.$ZodIssue): string {
  const key = issue.path.length > 0 ? dotPath(issue.path) : "the policy";
  const found = JSON.stringify(issue.input)?.slice(0, 60) ?? "missing";
  const wanted = issue.code === "invalid_type" && WANTED[issue.expected];
  const advice = wanted ? `expected ${wanted}` : issue.message.replace(/^[A-Z][\w ]*: /, "");
  // A proxy's URL can hold a password.
  return key === "network.proxy" ? `${key} is invalid; ${advice}` : `${key} is ${found}; ${advice}`;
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
