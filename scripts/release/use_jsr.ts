/**
 * Points the `@std` names in `deno.json` at JSR, for a build that is published. The repository takes
 * them from a copy on npm, so that it builds where only npm can be reached.
 */

import { join } from "node:path";
import { PROJECT } from "../command.ts";

const VERSIONS: Record<string, string> = { assert: "1.0.19", cli: "1.0.32", jsonc: "1.0.2" };

export function withJsr(config: string): string {
  return config.replace(/"@std\/([\w-]+)([^"]*)": "npm:[^"]*"/g, (_, name, path) => {
    if (!VERSIONS[name]) {
      throw new Error(`Cannot take "@std/${name}" from JSR: add its version here`);
    }
    return `"@std/${name}${path}": "jsr:@std/${name}@${VERSIONS[name]}${path}"`;
  });
}

if (import.meta.main) {
  const path = join(PROJECT, "deno.json");
  Deno.writeTextFileSync(path, withJsr(Deno.readTextFileSync(path)));
}
