import { parse } from "@std/jsonc";
import { dirname } from "../base/path.ts";
import { absolutePath, readSetting } from "./environment.ts";
import { outline } from "./jsonc_outline.ts";
import { anchorPaths } from "./paths.ts";
import { PolicyError, type PolicySettings } from "./settings.ts";
import { validateSettings } from "./validate.ts";

/**
 * Reads a JSONC policy file. Its relative paths are resolved against the file's folder.
 *
 * @example
 * ```ts
 * import { readPolicyFile } from "@mcp-secure-local/server";
 *
 * const policy = readPolicyFile("examples/policy.jsonc");
 * ```
 *
 * @throws {PolicyError} With the file, the line and the likely fix.
 */
export function readPolicyFile(path: string): PolicySettings {
  const source = absolutePath(path);
  const settings = parsePolicy(readSetting(source, "policy"), source);
  return { ...anchorPaths(settings, dirname(source)), source };
}

/** Parses and checks the text of a policy. `name` stands for the file in errors. */
export function parsePolicy(text: string, name: string): PolicySettings {
  const { offsets, problem } = outline(text);
  const placeOf = (offset: number): string => {
    const lines = text.slice(0, offset).split("\n");
    return `Cannot load the policy ${name}:${lines.length}:${lines.at(-1)!.length + 1}`;
  };
  if (problem) throw new PolicyError(`${placeOf(problem.offset)}: ${problem.cause}`);
  return validateSettings(parse(text), (path) => {
    return placeOf(offsets.get(path.join("/")) ?? offsets.get(path.slice(0, -1).join("/")) ?? 0);
  });
}
