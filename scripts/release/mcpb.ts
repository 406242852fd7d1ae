/** The bundle for Claude Desktop: https://github.com/modelcontextprotocol/mcpb/blob/main/MANIFEST.md */

import { join } from "node:path";
import { NAME, VERSION } from "../../lib/base/product.ts";
import { deno, PROJECT } from "../command.ts";
import { namesOf, platformOf } from "./targets.ts";

export const MCPB = "npm:@anthropic-ai/mcpb@2.1.2";

/** The tool has a lock file of its own, so that the product's lists only what is shipped. */
export const MCPB_FLAGS: string[] = [
  "--quiet",
  "--no-config",
  `--lock=${join(PROJECT, "scripts/release/deno.lock")}`,
];

export function mcpb(args: string[]): Promise<string> {
  return deno(["run", "-A", ...MCPB_FLAGS, MCPB, ...args]);
}

/** Adds a manifest to a folder that holds the executable, then validates and packs it. */
export async function packBundle(
  folder: string,
  { target, output }: { target: string; output: string },
): Promise<void> {
  const save = (name: string, value: object): void =>
    Deno.writeTextFileSync(join(folder, name), `${JSON.stringify(value, null, 2)}\n`);
  save("manifest.json", manifestFor(target));
  // A checkbox can only put "true" or "false" into an argument, so it picks one of two policies.
  for (const search of [true, false]) save(`search-${search}.json`, { offline: !search });
  await mcpb(["validate", join(folder, "manifest.json")]);
  await mcpb(["pack", folder, output]);
}

/**
 * Claude Desktop on macOS has unpacked bundles without the executable bit, so a shell puts it back:
 * https://github.com/modelcontextprotocol/mcpb/issues/294
 */
function commandOf(target: string): string[] {
  const path = "${__dirname}${/}" + namesOf(target).executable;
  if (platformOf(target) === "win32") return [path];
  return ["/bin/sh", "-c", 'test -x "$0" || chmod u+x "$0"; exec "$0" "$@"', path];
}

function manifestFor(target: string): object {
  const { executable } = namesOf(target);
  const [command, ...args] = commandOf(target);
  return {
    manifest_version: "0.3",
    name: NAME,
    version: VERSION,
    description: "Gives Claude the folders and the web search that you grant, and nothing else.",
    author: { name: `The ${NAME} authors` },
    license: "MIT",
    compatibility: { platforms: [platformOf(target)] },
    privacy_policies: ["https://duckduckgo.com/privacy"],
    tools_generated: true,
    prompts_generated: true,
    server: {
      type: "binary",
      entry_point: executable,
      mcp_config: {
        command,
        args: [
          ...args,
          "${user_config.read}",
          // A list becomes bare arguments, which grant only reading, so this is a single folder.
          "--write=${user_config.write}",
          "--policy=${__dirname}${/}search-${user_config.search}.json",
        ],
      },
    },
    user_config: {
      read: {
        type: "directory",
        title: "Folders to read",
        description: "Claude can list, search and read what is in these, apart from keys and " +
          "other known secret files.",
        multiple: true,
        required: true,
      },
      write: {
        type: "directory",
        title: "Folder to write",
        description: "Claude can also create, change and move files here. Leave it empty for none.",
        // An option with no value at all would reach the server as its placeholder.
        default: "",
      },
      search: {
        type: "boolean",
        title: "Web search",
        description: "Claude can send queries to DuckDuckGo. Without this, no network is used.",
        default: true,
      },
    },
  };
}
