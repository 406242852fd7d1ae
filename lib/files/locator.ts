import { attempt } from "../base/attempt.ts";
import { exists } from "../base/exists.ts";
import { Failure, quote } from "../base/failure.ts";
import { isAbsolute, join, resolve, sep } from "../base/path.ts";
import { startsAtHome } from "../policy/environment.ts";
import { foldPath, PathRules, type Verdict } from "../policy/path_rules.ts";
import type { FilePolicy, Root } from "../policy/policy.ts";
import { inside, looseName, misspelling, pathFromUri } from "./spelling.ts";

/** A path that has passed every check. Only `real` may be given to the system. */
export interface Located {
  /** Where it is or would be, with no link on the way. */
  real: string;
  /** The outermost root that holds it. */
  base: string;
  /** The path as it was asked for, made absolute. */
  asked: string;
}

/** Decides where a path really leads, and whether the policy allows going there. */
export class Locator {
  readonly roots: readonly Root[];
  readonly rules: PathRules;
  readonly #policy: FilePolicy;

  constructor(policy: FilePolicy, rules: PathRules = new PathRules(policy)) {
    this.roots = policy.roots;
    this.rules = rules;
    this.#policy = policy;
  }

  /** Throws a `Failure` unless the path may be read. It need not exist. */
  locate(path: string): Located {
    const asked = this.absolute(path);
    // The name is judged before the disk is touched, so a refusal says nothing of what exists.
    const base = this.#admit(asked);
    const real = attempt(() => Deno.realPathSync(asked)) ?? this.#trace(base, asked);
    return { real, asked, base: real === asked ? base : this.#admit(real) };
  }

  /** Throws a `Failure` unless the path may be created or changed. */
  locateWritable(path: string): Located {
    const located = this.locate(path);
    refuse(this.protection(located.real) ?? this.rules.protection(foldPath(located.asked)));
    return located;
  }

  /** Why a real path that may be read may not be changed. The innermost root decides. */
  protection(real: string): Verdict | undefined {
    const holders = this.#holders(real);
    const innermost = holders.at(-1)?.path;
    if (holders.some(({ path, writable }) => writable && path === innermost)) {
      return this.rules.protection(foldPath(real));
    }
    const other = this.roots.find(({ writable }) => writable);
    const instead = other ? `give a full path in ${quote(other.path)}, or ` : "";
    return {
      rule: "read-only root",
      cause: `its folder is granted read-only; ${instead}grant it with --write`,
    };
  }

  /** The path as tools show it. */
  display(real: string): string {
    const relative = inside(this.roots[0].path, real);
    if (relative === undefined) return real;
    const slashed = relative.replaceAll(sep, "/") || ".";
    return startsAtHome(slashed) || slashed.startsWith("file:") ? `./${slashed}` : slashed;
  }

  /** Makes a path absolute and normal, without following links below the roots. */
  absolute(given: string): string {
    const path = pathFromUri(given);
    const problem = misspelling(path);
    if (problem) throw new Failure(problem, { rule: "path spelling" });
    const { home } = this.#policy;
    if (startsAtHome(path) && !home) throw new Failure('"~" is not known here; use the full path');
    if (this.roots.length === 0) throw this.#outside();
    const absolute = startsAtHome(path)
      ? resolve(home!, `.${path.slice(1)}`)
      : resolve(this.roots[0].path, path);
    for (const { alias, path } of this.roots) {
      const rest = alias === path ? undefined : inside(alias, absolute);
      if (rest !== undefined) return join(path, rest);
    }
    return absolute;
  }

  /** A locator for what both the policy and the client's roots cover. */
  narrow(uris: readonly string[]): Locator {
    const paths = uris.map((uri) => pathFromUri(uri)).filter(isAbsolute).map((path) =>
      resolve(path)
    );
    const roots = paths.flatMap((folder): Root[] => {
      const own = attempt(() => this.locate(folder).real);
      const covered = this.roots.filter(({ path, alias }) =>
        (inside(own ?? folder, path) ?? inside(folder, alias)) !== undefined
      );
      if (own === undefined || covered.some(({ path }) => path === own)) return covered;
      return [
        { path: own, alias: folder, writable: this.#holders(own).at(-1)!.writable },
        ...covered,
      ];
    });
    return new Locator({ ...this.#policy, roots: [...new Set(roots)] }, this.rules);
  }

  /** The roots that hold a path, outermost first. */
  #holders(path: string): Root[] {
    return this.roots.filter((root) => inside(root.path, path) !== undefined)
      .sort((a, b) => a.path.length - b.path.length);
  }

  #admit(path: string): string {
    const [root] = this.#holders(path);
    if (!root) throw this.#outside();
    refuse(this.rules.denial(foldPath(path)));
    return root.path;
  }

  /** Follows a path that the system cannot resolve, a name at a time, as far as it exists. */
  #trace(base: string, asked: string): string {
    const names = inside(base, asked)!.split(sep);
    let real = base;
    for (const [at, name] of names.entries()) {
      const exact = join(real, name);
      const found = exists(exact) ? exact : looseMatch(real, name);
      if (found === undefined) return join(real, ...names.slice(at));
      const next = attempt(() => Deno.realPathSync(found));
      // A dangling link is refused like any that leads outside, or it would show what exists there.
      if (next === undefined || this.#holders(next).length === 0) throw this.#outside();
      real = next;
    }
    return real;
  }

  #outside(): Failure {
    const cause = this.roots.length === 0
      ? "none of the client's roots is in a granted folder; open a granted folder in the client"
      : "it is outside the granted folders, or is a link that does not end inside them; " +
        "list_permissions shows them, and --read DIR adds one";
    return new Failure(cause, { rule: "outside roots" });
  }
}

/** A path that ends in a slash asks for a folder, and must not become the name of a file. */
export function refuseFolderPath(path: string): void {
  if (!path.endsWith("/") && !path.endsWith(sep)) return;
  throw new Failure(`${quote(path)} names a folder; add the file's name`);
}

export function refuse(verdict: Verdict | undefined): void {
  if (verdict) throw new Failure(verdict.cause, { rule: verdict.rule });
}

/** The one entry whose name differs only in Unicode form or in its kind of space. */
function looseMatch(folder: string, name: string): string | undefined {
  if (/^[!-~]*$/.test(name)) return undefined;
  const wanted = looseName(name);
  const entries = attempt(() => [...Deno.readDirSync(folder)]) ?? [];
  const matches = entries.filter((entry) => looseName(entry.name) === wanted);
  return matches.length === 1 ? join(folder, matches[0].name) : undefined;
}
