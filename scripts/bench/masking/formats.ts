/** The formats of credentials, read from the rules of other scanners and not from ours. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Dice, samplerOf } from "./sampler.ts";

export interface Format {
  id: string;
  make(): string;
  /** Its rule finds it only under a name like this. */
  name?: string;
}

/** Rules for a file's name, or for a layout that a sample of their pattern does not give. */
const NO_FORMAT =
  /^(?:pkcs12-file|private-key|kubernetes-secret-yaml|curl-auth-|nuget-config|freemius|generic-|hashicorp-tf-password)/;
/** Rules for what is made to be published. */
const PUBLIC = /-(?:client|access|api)-id$|-pub(?:lic)?-|^mapbox-api-token$/;
/** What gitleaks puts between a name and its value, and after a value. */
const ASSIGNS = String.raw`[\x60'"\s=]{0,5}`;
const ENDS = /\(\?:(?:\[\\x60'"\\s;\]|\[\^[^\]]+\]|\$\|\[).*$|^\(\?:\^\|[^\]]+\]\)/g;

/** From a checkout of gitleaks. */
export function gitleaksFormats(folder: string, dice: Dice): Format[] {
  const rules = Deno.readTextFileSync(join(folder, "config/gitleaks.toml")).split("[[rules]]");
  return rules.flatMap((rule): Format[] => {
    const id = /^id = "(.+)"/m.exec(rule)?.[1];
    const regex = /^regex = '''(.+)'''/m.exec(rule)?.[1];
    if (!id || !regex || NO_FORMAT.test(id) || PUBLIC.test(id)) return [];
    const [head, value] = regex.replace(ENDS, "").split(ASSIGNS);
    if (value === undefined) return [{ id, make: samplerOf(head, dice) }];
    return [{
      id,
      name: id,
      make: samplerOf(head.includes("(?i)") ? `(?i)${value}` : value, dice),
    }];
  });
}

/** From a checkout of secretlint: the patterns of whole tokens. */
export function secretlintFormats(folder: string, dice: Dice): Format[] {
  const packages = join(folder, "packages/@secretlint");
  return [...Deno.readDirSync(packages)].map(({ name }) => name).sort().flatMap((name) => {
    const path = join(packages, name, "src/index.ts");
    if (!name.startsWith("secretlint-rule-") || !existsSync(path)) return [];
    const literals = /\/((?:\(\?<!\\p\{L\}\)|sk-|\\b\(\?:xox|https:\\\/\\\/hooks).+)\/g[iu]?;$/gm;
    return [...Deno.readTextFileSync(path).matchAll(literals)].map(([, source], at) => ({
      id: `${name.replace("secretlint-rule-", "")}-${at + 1}`,
      make: samplerOf(source, dice),
    }));
  });
}
