/** Moving and copying. Every path in the tree is judged at both ends, so no rule is left behind. */

import { attempt } from "../../base/attempt.ts";
import { exists } from "../../base/exists.ts";
import { Failure, quote } from "../../base/failure.ts";
import { dirname, join } from "../../base/path.ts";
import { sameFile } from "../../base/same_file.ts";
import { foldName, foldPath } from "../../policy/path_rules.ts";
import { type Located, refuse, refuseFolderPath } from "../locator.ts";
import { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import { inside } from "../spelling.ts";
import { type Place, verifiedStat } from "../verify.ts";
import {
  createFile,
  type Fill,
  makeFolder,
  putFile,
  renameToFreeName,
  syncFolder,
  temporaryBeside,
} from "./atomic.ts";

const CHUNK_BYTES = 1 << 20;

interface Ends {
  from: Located;
  to: Located;
  /** `to`, as it was written. */
  destination: string;
}

export async function move(scope: Scope, source: string, destination: string): Promise<void> {
  const { locator } = scope;
  const from = locator.locateWritable(source);
  const to = locator.locateWritable(destination);
  if (attempt(() => Deno.lstatSync(from.asked))?.isSymlink) {
    throw new Failure("the source is a link; move what it points to, or copy it");
  }
  if (locator.roots.some(({ path }) => inside(from.real, path) !== undefined)) {
    throw new Failure("the source is or holds a granted folder; move what is inside it");
  }
  // On a disk that ignores case, "a" to "A" finds the source already at the destination.
  if (
    from.real === to.real && from.asked !== to.asked && foldName(from.asked) === foldName(to.asked)
  ) {
    if (sameFile(verifiedStat(from), Deno.lstatSync(to.asked))) {
      return Deno.renameSync(from.real, to.asked);
    }
  }
  await survey(scope, { from, to, destination }, { removes: true });
  makeFolder({ real: dirname(to.real), base: to.base });
  verifiedStat(from);
  renameToFreeName(from.real, to.real);
  await Promise.all([syncFolder(dirname(from.real)), syncFolder(dirname(to.real))]);
}

export async function copy(scope: Scope, source: string, destination: string): Promise<void> {
  const { locator, signal } = scope;
  const from = locator.locate(source);
  const to = locator.locateWritable(destination);
  const tree = await survey(scope, { from, to, destination }, { removes: false });
  makeFolder({ real: dirname(to.real), base: to.base });
  if (!tree) {
    using file = OpenFile.open(from);
    return await putFile(to, { fill: copyOf(scope, file), like: modeOnly(file.info), signal });
  }

  // The tree is built under another name, so that a failure leaves no half of it.
  const staging = temporaryBeside(to);
  const within = ({ real, base }: Place, path: string): Place => ({ real: join(real, path), base });
  try {
    for (const { path, isFolder } of [{ path: "", isFolder: true }, ...tree]) {
      const target = within(staging, path);
      if (isFolder) {
        Deno.mkdirSync(target.real, {
          mode: (verifiedStat(within(from, path)).mode ?? 0o777) & 0o777 | 0o700,
        });
      } else {
        using file = OpenFile.open(within(from, path));
        await createFile(target, { fill: copyOf(scope, file), like: modeOnly(file.info) });
      }
    }
    signal.throwIfAborted();
    renameToFreeName(staging.real, to.real);
  } catch (error) {
    attempt(() => Deno.removeSync(staging.real, { recursive: true }));
    throw error;
  }
  await syncFolder(dirname(to.real));
}

/** A copy has the mode of its source, but belongs to whoever made it. */
function modeOnly(info: Deno.FileInfo): Deno.FileInfo {
  return { ...info, uid: null, gid: null };
}

function copyOf({ checkpoint }: Scope, file: OpenFile): Fill {
  return async (write) => {
    for (let at = 0; at < file.size; at += CHUNK_BYTES) {
      write(file.read(at, CHUNK_BYTES));
      await checkpoint();
    }
  };
}

/** Throws unless the whole transfer is allowed. For a folder, lists what is in it, parents first. */
async function survey(
  { locator, checkpoint }: Scope,
  { from, to, destination }: Ends,
  { removes }: { removes: boolean },
): Promise<{ path: string; isFolder: boolean }[] | undefined> {
  const { isDirectory } = verifiedStat(from);
  if (exists(to.real)) throw new Failure("the destination already exists; give a new, full path");
  if (!isDirectory) return void refuseFolderPath(destination);
  if (inside(from.real, to.real) !== undefined) {
    throw new Failure("the destination is inside the source; choose a place outside it");
  }
  const tree = [{ path: "", isFolder: true }];
  for (const folder of tree) {
    if (!folder.isFolder) continue;
    for (const entry of Deno.readDirSync(join(from.real, folder.path))) {
      const path = join(folder.path, entry.name);
      const [old, next] = [join(from.real, path), join(to.real, path)];
      const denial = locator.rules.denial(foldPath(old));
      // Neither its name nor the rule, which may spell the name, is given away.
      refuse(
        denial &&
          {
            rule: denial.rule,
            cause: "the folder holds a denied file; take the other entries one by one",
          },
      );
      const verdict = (removes ? locator.protection(old) : undefined) ??
        locator.rules.denial(foldPath(next)) ?? locator.protection(next);
      refuse(verdict && { ...verdict, cause: `for ${quote(path)} in it, ${verdict.cause}` });
      if (!removes && !entry.isFile && !entry.isDirectory) {
        throw new Failure(
          `${quote(path)} in it is a link or a special file; copy the other entries one by one`,
        );
      }
      tree.push({ path, isFolder: entry.isDirectory });
      await checkpoint();
    }
  }
  return tree.slice(1);
}
