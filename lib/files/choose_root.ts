/** Which granted folder a relative path is meant for. */

import { attempt } from "../base/attempt.ts";
import { exists } from "../base/exists.ts";
import { Failure, quote } from "../base/failure.ts";
import { basename, join, resolve, sep } from "../base/path.ts";
import type { Root } from "../policy/policy.ts";
import { looseName } from "./spelling.ts";

/** `new` is for a path that must not exist yet, and `change` for one that may. */
export type Intent = "read" | "change" | "new";

export interface Judge {
  /** The real location of an absolute path. Throws if it may not be read. */
  realOf(path: string): string;
  isInWritableRoot(real: string): boolean;
}

/** Returns an absolute path, or throws a `Failure` that lists the candidates. */
export function chooseRoot(
  path: string,
  { roots, intent, judge }: { roots: readonly Root[]; intent: Intent; judge: Judge },
): string {
  const [{ path: home }, ...others] = roots;
  const first = resolve(home, path);
  const [lead, ...rest] = join(path).split(sep);
  if (lead === ".." || exists(judge.realOf(first))) return first;

  // What is refused is no candidate, so the choice says nothing of it.
  const isThere = (one: string): boolean => attempt(() => exists(judge.realOf(one))) ?? false;
  const named = others
    .filter(({ path, alias }) =>
      [path, alias].some((one) => looseName(basename(one)) === looseName(lead))
    )
    .map((root) => join(root.path, ...rest));
  const inEach = others.map((root) => resolve(root.path, path));
  const existing = (intent === "new" ? named : [...named, ...inEach]).filter(isThere);
  if (existing.length > 0) return only(existing, judge);
  if (intent === "read") return named[0] ?? first;

  const isWritable = judge.isInWritableRoot(first);
  if (named.length > 0) {
    return only(isWritable && isThere(join(home, lead)) ? [first, ...named] : named, judge);
  }
  const writable = isWritable ? [] : inEach.filter((_, at) => others[at].writable);
  return writable.length > 0 ? only(writable, judge) : first;
}

function only(paths: string[], { realOf }: Judge): string {
  const distinct = new Map(paths.map((path) => [attempt(() => realOf(path)) ?? path, path]));
  if (distinct.size === 1) return paths[0];
  const candidates = [...distinct.values()].map(quote).join(" or ");
  throw new Failure(`it could mean ${candidates}; give the full path`);
}
