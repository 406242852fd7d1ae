/** What a glob in `deny`, `protect` or `expose` means. */

import { quote } from "../base/failure.ts";
import { compileGlob, type Glob } from "../base/glob.ts";
import { isAbsolute } from "../base/path.ts";
import { foldName, foldPath, startsWith } from "./names.ts";
import type { Root } from "./policy.ts";

export function anywhere(glob: string): Glob {
  return compileGlob(`**/${foldName(glob)}`);
}

/** A relative glob matches at any depth below a root, but never the folders that lead to the root. */
export function userGlob(glob: string, roots: Root[]): Glob {
  const absolute = isAbsolute(glob);
  const test = absolute ? compileGlob(foldName(glob)) : anywhere(glob);
  const bases = roots.map(({ path, alias }) => ({ real: foldPath(path), alias: foldPath(alias) }));
  return (names, length = names.length) =>
    absolute && test(names, length) || bases.some(({ real, alias }) => {
      if (length < real.length || !startsWith(names, real)) return false;
      // An absolute glob may spell the root as it was granted, through a link.
      const inside = names.slice(real.length, length);
      return test(absolute ? [...alias, ...inside] : inside);
    });
}

/** People also write a rule as they wrote the grant: `notes/private` for the root `notes`. */
export function restrictingGlob(glob: string, roots: Root[]): Glob {
  const tests = [userGlob(glob, roots)];
  const parts = isAbsolute(glob) ? [] : partsOf(glob);
  for (const { path, alias } of roots) {
    const real = foldPath(path);
    for (let count = 1; count < parts.length; count++) {
      const lead = parts.slice(0, count);
      if (![real, foldPath(alias)].some((root) => startsWith(root.slice(-count), lead))) continue;
      const rest = compileGlob(parts.slice(count).join("/"));
      tests.push((names, length = names.length) =>
        length > real.length && startsWith(names, real) && rest(names.slice(real.length, length))
      );
    }
  }
  return (names, length) => tests.some((test) => test(names, length));
}

/** Why a glob can match nothing in these folders, and how to mend it. */
export function whyIdle(glob: string, folders: string[]): string | undefined {
  if (glob.startsWith("!")) return 'a "!" makes no exception here; leave the rule out';
  if (!isAbsolute(glob)) return undefined;
  const parts = partsOf(glob);
  const open = parts.findIndex((part) => part === "**" || part.includes("{"));
  const fixed = open === -1 ? parts : parts.slice(0, open);
  const isOnTheWay = (folder: string[]): boolean => {
    const length = Math.min(fixed.length, folder.length);
    return length === 0 || compileGlob(fixed.slice(0, length).join("/"))(folder, length);
  };
  if (folders.map(foldPath).some(isOnTheWay)) return undefined;
  const relative = glob.replace(/^\/+/, "");
  // One that shares a folder with a grant was meant as a full path, or began with "..".
  const isFull = relative === glob ||
    folders.some((one) => foldPath(one)[0] === parts[0] && parts.length > 1);
  return isFull || folders.length === 0
    ? "it lies outside every granted folder; check the path"
    : `it lies outside every granted folder, since a leading "/" starts at the top of the disk; ` +
      `if it is meant for a granted folder, write ${quote(relative)}, or the full path`;
}

function partsOf(glob: string): string[] {
  return foldName(glob).split("/").filter((one) => !/^\.?$/.test(one));
}
