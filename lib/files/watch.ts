import { attempt } from "../base/attempt.ts";
import { dirname } from "../base/path.ts";
import { foldPath } from "../policy/path_rules.ts";
import type { Located } from "./locator.ts";
import type { Scope } from "./scope.ts";
import { verifiedStat } from "./verify.ts";
import { walk } from "./walk.ts";

/** A save is a burst of events, which are reported as one. */
const SETTLE_MS = 100;
/** The system has a small, shared supply of watches. */
const MAX_FOLDERS = 500;
const MAX_ENTRIES = 20_000;

/** Resolves once the watch has begun. It lasts until the scope's signal aborts. */
export async function watch(scope: Scope, path: string, changed: () => void): Promise<void> {
  const { locator, signal } = scope;
  const located = locator.locate(path);
  const isFolder = verifiedStat(located).isDirectory;
  let watcher: Deno.FsWatcher | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function matters({ kind, paths }: Deno.FsEvent): boolean {
    if (kind === "access") return false;
    if (!isFolder) return paths.includes(located.real);
    return kind !== "modify" && paths.some((one) => !locator.rules.denial(foldPath(one)));
  }

  async function arm(): Promise<void> {
    // A file is watched through its folder, because an editor's save replaces the file.
    const folders = isFolder ? await foldersIn(scope, located) : [dirname(located.real)];
    signal.throwIfAborted();
    // Deno shares one system watcher, so closing the old one later would end the new one's too.
    attempt(() => watcher?.close());
    watcher = Deno.watchFs(folders, { recursive: false });
    listen(watcher).catch(() => {});
  }

  async function listen(events: Deno.FsWatcher): Promise<void> {
    for await (const event of events) if (matters(event)) timer ??= setTimeout(report, SETTLE_MS);
  }

  async function report(): Promise<void> {
    if (isFolder) await arm().catch(() => {});
    timer = undefined;
    if (!signal.aborted) changed();
  }

  await arm();
  signal.addEventListener("abort", () => {
    clearTimeout(timer);
    attempt(() => watcher?.close());
  });
}

/** The system's own recursive watch would enter `node_modules` and follow links. */
async function foldersIn(scope: Scope, start: Located): Promise<string[]> {
  const folders = [start.real];
  let seen = 0;
  for await (const { type, absolutePath } of walk(scope, start, { skipIgnored: true })) {
    if (type === "directory") folders.push(absolutePath);
    if (folders.length === MAX_FOLDERS || ++seen === MAX_ENTRIES) break;
  }
  return folders;
}
