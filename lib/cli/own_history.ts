/** What `history` and `undo` share. The person needs no grant: each change names its own folder. */

import { Failure, quote } from "../base/failure.ts";
import { pace } from "../base/pace.ts";
import { join } from "../base/path.ts";
import { NAME } from "../base/product.ts";
import { explain } from "../base/system_error.ts";
import type { Summary } from "../files/history/store.ts";
import { Locator } from "../files/locator.ts";
import { inside } from "../files/spelling.ts";
import type { ChangeScope } from "../files/write/change.ts";
import { absolutePath, holds } from "../policy/environment.ts";
import { realLocation } from "../policy/real_location.ts";
import { resolvePolicy } from "../policy/resolve.ts";
import type { PolicySettings } from "../policy/settings.ts";
import { usualStateFolder } from "../policy/state.ts";
import { type Flags, loadSettings } from "./options.ts";
import { UsageError } from "./output.ts";
import { parseSince } from "./since.ts";

export type Selection = Flags & { since?: string[]; change?: string[] };

export interface OwnHistory {
  folder: string;
  /** The real path that was named, if one was. */
  path: string | undefined;
  /** In milliseconds since 1970, or 0. */
  since: number;
  isSelected(summary: Summary): boolean;
  /** A scope in which these folders are writable. */
  scopeFor(bases: string[]): ChangeScope;
}

export async function ownHistory([word, extra]: string[], flags: Selection): Promise<OwnHistory> {
  if (extra !== undefined) throw new UsageError(`Cannot use ${quote(extra)}: give one path`);
  const { state, maskSecrets } = await loadSettings({ flags, folders: [] });
  const folder = stateFolder(state);
  const path = word === undefined ? undefined : realLocation(absolutePath(word));
  const since = flags.since ? parseSince(flags.since[0]) : 0;
  const [number] = flags.change ?? [];
  if (number !== undefined && !/^\d+$/.test(number)) {
    throw new UsageError(`Cannot use --change ${quote(number)}: give a number that history lists`);
  }
  return {
    folder,
    path,
    since,
    isSelected: ({ id, time, paths }) =>
      Date.parse(time) >= since && (number === undefined || id === Number(number)) &&
      (path === undefined ||
        paths.some((one) => (inside(path, one) ?? inside(one, path)) !== undefined)),
    scopeFor: (write) => scopeOf({ write, state: folder, maskSecrets }),
  };
}

function stateFolder(chosen: string | undefined): string {
  const given = chosen ?? usualStateFolder();
  if (!given) {
    throw new Failure("Cannot find the undo history: HOME is not known; pass --state DIR");
  }
  const path = realLocation(given);
  if (!holds({ name: "read", path }) || !holds({ name: "write", path })) {
    throw new Failure(
      `Cannot open the undo history: add ${quote(path)} to Deno's --allow-read and --allow-write`,
    );
  }
  try {
    Deno.openSync(join(path, "undo", "lock"), { write: true }).close();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) {
      throw explain(error, `open the undo history in ${quote(path)}`);
    }
  }
  return path;
}

function scopeOf(settings: PolicySettings): ChangeScope {
  const { policy: { files, limits } } = resolvePolicy({
    ...settings,
    expose: ["**"],
    offline: true,
  });
  const { signal } = new AbortController();
  return {
    locator: new Locator(files),
    limits,
    maskSecrets: files.maskSecrets,
    // The limits are the server's to apply, and may be higher than the defaults.
    state: {
      folder: settings.state!,
      isChosen: true,
      keepIndex: false,
      undo: { lifeMs: Infinity, maxBytes: Infinity },
    },
    client: { id: NAME, name: `${NAME} undo` },
    signal,
    lifetime: signal,
    checkpoint: pace(signal),
    touch(): void {},
    note(): void {},
  };
}
