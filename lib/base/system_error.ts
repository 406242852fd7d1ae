import { Failure } from "./failure.ts";

export const NOT_FOUND = "it does not exist; check the name with list_directory or find_files";

const CAUSES: Record<string, string> = {
  ENOENT: NOT_FOUND,
  EEXIST: "it already exists; choose another name",
  ENOTDIR: "a part of the path is a file, not a folder; check the path",
  EISDIR: "it is a folder; use list_directory",
  EACCES: "the operating system denies access; check its owner and mode",
  EPERM: "the operating system denies access; check its owner and mode",
  EROFS: "its disk is read-only",
  ENOSPC: "the disk is full, so nothing was changed; free some space and try again",
  EDQUOT: "the disk quota is used up, so nothing was changed; free some space and try again",
  EFBIG: "the file would be larger than the system allows, so nothing was changed",
  EXDEV: "the destination is on another disk; use copy_file",
  ELOOP: "it is a loop of links",
  ENAMETOOLONG: "a name in the path is too long",
  EBUSY: "another program is using it; try again",
  EMFILE: "too many files are open; try again",
};

/** For Deno versions and operations whose errors carry only the number. These are Unix's. */
const NUMBERS: Record<string, string> = {
  18: "EXDEV",
  27: "EFBIG",
  28: "ENOSPC",
  30: "EROFS",
  36: "ENAMETOOLONG",
  122: "EDQUOT",
};

/** The cause of an expected error, without the paths that the system's own message holds. */
export function causeOf(error: unknown): string | undefined {
  if (error instanceof Failure) return error.message;
  if (!(error instanceof Error)) return undefined;
  if (error instanceof Deno.errors.NotCapable) {
    if (error.message.startsWith("Requires all access") && Deno.build.os === "windows") {
      return "it is on a network share or in WSL, which Deno opens only when it has every permission; " +
        'use a local copy, run the server inside WSL, or use "deno run -A" without --isolate';
    }
    return "Deno's permissions do not cover it; see mcp-secure-local explain";
  }
  const [, reason, number] = error.message.match(/^([^:']*) \(os error (\d+)\)/) ?? [];
  const code = "code" in error ? String(error.code) : "";
  const known = CAUSES[code] ?? (Deno.build.os === "windows" ? undefined : CAUSES[NUMBERS[number]]);
  return known ?? (reason && `the operating system reports "${reason}"`);
}

/** Completes a cause into a message: `Cannot read "a": it does not exist`. A bug is passed on. */
export function explain(error: unknown, action: string): unknown {
  const cause = causeOf(error);
  if (cause === undefined) return error;
  const rule = error instanceof Failure ? error.rule : undefined;
  return new Failure(`Cannot ${action}: ${cause}`, { rule });
}
