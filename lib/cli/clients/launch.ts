/** The command that a client is given. It must go on working after this process is gone. */

import { z } from "zod";
import { attempt } from "../../base/attempt.ts";
import { join, resolve } from "../../base/path.ts";
import { NAME, VERSION } from "../../base/product.ts";
import type { PolicySettings } from "../../policy/settings.ts";
import { type Invocation, sourceFolder } from "../options.ts";
import { denoArguments, serverArguments } from "../permissions.ts";

export interface Launch {
  command: string;
  args: string[];
  env?: Record<string, string>;
}

/** Under steady calls V8 lets garbage pile up in each thread, which doubles our memory. */
export const V8_FLAGS = "--v8-flags=--max-semi-space-size=2,--heap-growing-percent=50";

const Installed = z.object({ dependencies: z.object({ [NAME]: z.string() }) });

export function launchOf(invocation: Invocation, settings: PolicySettings): Launch {
  const command = Deno.execPath();
  if (Deno.build.standalone) return { command, args: serverArguments(invocation, settings) };
  const cached = npxFolderOf(sourceFolder(invocation.entry) ?? "");
  if (cached) {
    // The package's command isolates by itself.
    const { isolate: _, ...flags } = invocation.flags;
    return throughNpx(packageIn(cached), serverArguments({ ...invocation, flags }, settings));
  }
  const args = denoArguments(invocation, settings).toSpliced(1, 0, V8_FLAGS);
  // Deno would ask its own site for a newer version, even when the server is offline.
  return { command, args, env: { DENO_NO_UPDATE_CHECK: "1" } };
}

/** The folder of npx's cache that holds a path. npm may clear it at any time. */
export function npxFolderOf(path: string): string | undefined {
  return path.match(/^.*[/\\]_npx[/\\][^/\\]+(?=[/\\]node_modules[/\\])/)?.[0];
}

/** What npx installed there. A tarball or a repository is not what the registry has by our name. */
function packageIn(folder: string): string {
  const source =
    attempt(() =>
      Installed.parse(JSON.parse(Deno.readTextFileSync(join(folder, "package.json"))))
        .dependencies[NAME]
    ) ?? "";
  if (source.startsWith("file:")) return `file:${resolve(folder, source.slice("file:".length))}`;
  return source.includes(":") ? source : `${NAME}@${VERSION}`;
}

function throughNpx(source: string, options: string[]): Launch {
  // Otherwise npx asks the registry at every launch, and waits a minute if that is out of reach.
  const args = ["--prefer-offline", "-y", source, ...options];
  // On Windows npx is a batch file, which many clients cannot start.
  return Deno.build.os === "windows"
    ? { command: "cmd", args: ["/c", "npx", ...args] }
    : { command: "npx", args };
}
