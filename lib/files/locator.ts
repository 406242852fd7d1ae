import { attempt } from "../base/attempt.ts";
import { exists } from "../base/exists.ts";
import { Failure, quote } from "../base/failure.ts";
import { isAbsolute, join, resolve, sep } from "../base/path.ts";
import { unquoteNames } from "../base/show_name.ts";
import { startsAtHome } from "../policy/environment.ts";
import { foldPath, PathRules, type Verdict } from "../policy/path_rules.ts";
import { type FilePolicy, type Root, unserved } from "../policy/policy.ts";
import { chooseRoot, type Intent } from "./choose_root.ts";
import { REPOSITORY, repositoryAround } from "./repository.ts";
import {
  inside,
  insideInAnyForm,
  looseName,
  misspelling,
  pathFromUri,
  unfitForNew,
} from "./spelling.ts";

/** A path that has passed every check. Only `real` may be given to the system. */
export interface Located {
  /** Where it is or would be, with no link on the way. */
  real: string;
  /** The outermost root that holds it. */
  base: string;
  /** The path as it was asked for, made absolute. */
  asked: string;
}

/** How many times as long as a search for links took it is trusted for, by what is at stake. */
const THRIFT = { read: 200, change: 20, new: 20 };

/** Decides where a path really leads, and whether the policy allows going there. */
export class Locator {
  readonly roots: readonly Root[];
  readonly rules: PathRules;
  readonly mayTrash: boolean;
  readonly #policy: FilePolicy;
  readonly #byDepth: readonly Root[];

  constructor(policy: FilePolicy, rules: PathRules = new PathRules(policy)) {
    this.roots = policy.roots;
    this.rules = rules;
    this.mayTrash = policy.trash;
    this.#policy = policy;
    this.#byDepth = policy.roots.toSorted((a, b) => a.path.length - b.path.length);
  }

  /** Throws a `Failure` unless the path may be read. It need not exist. */
  locate(path: string, intent: Intent = "read"): Located {
    this.rules.links.refresh(THRIFT[intent]);
    return this.#resolve(this.absolute(path, intent));
  }

  /** Throws a `Failure` unless the path may be created or changed. */
  locateWritable(path: string, intent: Intent = "change"): Located {
    const located = this.locate(path, intent);
    const problem = unfitForNew(path);
    if (problem && !exists(located.real)) throw new Failure(problem, { rule: "path spelling" });
    refuse(this.protection(located.real) ?? this.rules.protection(foldPath(located.asked)));
    return located;
  }

  /** The real paths that a path may mean. If it no longer exists, that is one in each root. */
  candidates(path: string): string[] {
    const { real } = this.locate(path);
    const plain = unquoteNames(path);
    if (exists(real) || isAbsolute(pathFromUri(plain)) || startsAtHome(plain)) return [real];
    const others = this.roots.map((root) =>
      attempt(() => this.locate(join(root.path, plain)).real)
    );
    return [real, ...others.filter((one) => one !== undefined)];
  }

  /** Why a real path that may be read may not be changed. */
  protection(real: string): Verdict | undefined {
    const byName = this.protectionByName(real);
    const repository = byName ? undefined : repositoryAround(real);
    const isGuarded = repository !== undefined &&
      this.rules.exposedLength(foldPath(real)) < foldPath(repository).length;
    return isGuarded ? REPOSITORY : byName;
  }

  /** The part of `protection` that needs no look at the disk. */
  protectionByName(real: string): Verdict | undefined {
    if (this.#isInWritableRoot(real)) return this.rules.protection(foldPath(real));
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
  absolute(given: string, intent: Intent = "read"): string {
    const path = pathFromUri(unquoteNames(given));
    const problem = misspelling(path);
    if (problem) throw new Failure(problem, { rule: "path spelling" });
    const { roots } = this;
    const { home } = this.#policy;
    if (startsAtHome(path) && !home) throw new Failure('"~" is not known here; use the full path');
    if (roots.length === 0) throw this.#outside();
    if (startsAtHome(path)) return this.#respell(resolve(home!, `.${path.slice(1)}`));
    if (roots.length === 1 || isAbsolute(path)) return this.#respell(resolve(roots[0].path, path));
    const judge = {
      realOf: (one: string): string => this.#resolve(this.#respell(one)).real,
      isInWritableRoot: (one: string): boolean => this.#isInWritableRoot(one),
    };
    return this.#respell(chooseRoot(path, { roots, intent, judge }));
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

  /** Spells the root in an absolute path as the disk does. */
  #respell(absolute: string): string {
    for (const { alias, path } of this.roots) {
      const rest = alias === path ? undefined : inside(alias, absolute);
      if (rest !== undefined) return join(path, rest);
    }
    if (this.#holders(absolute).length > 0) return absolute;
    for (const { alias, path } of this.roots) {
      const rest = insideInAnyForm(path, absolute) ?? insideInAnyForm(alias, absolute);
      if (rest !== undefined) return join(path, rest);
    }
    return absolute;
  }

  #resolve(asked: string): Located {
    // The name is judged before it is looked up, so a refusal says nothing of what exists.
    const base = this.#admit(asked);
    const real = attempt(() => Deno.realPathSync(asked)) ?? this.#trace(base, asked);
    return { real, asked, base: real === asked ? base : this.#admit(real) };
  }

  /** The innermost root decides. */
  #isInWritableRoot(real: string): boolean {
    const holders = this.#holders(real);
    return holders.some(({ path, writable }) => writable && path === holders.at(-1)!.path);
  }

  /** The roots that hold a path, outermost first. */
  #holders(path: string): Root[] {
    return this.#byDepth.filter((root) => inside(root.path, path) !== undefined);
  }

  #admit(path: string): string {
    const [root] = this.#holders(path);
    if (!root) {
      const missing = this.#policy.missing.find((folder) => inside(folder, path) !== undefined);
      throw missing ? new Failure(unserved(missing), { rule: "outside roots" }) : this.#outside();
    }
    refuse(this.rules.denial(foldPath(path), 0, path));
    return root.path;
  }

  /** Follows a path that the system cannot resolve, a name at a time, as far as it exists. */
  #trace(base: string, asked: string): string {
    const names = inside(base, asked)!.split(sep);
    let real = base;
    for (const [at, name] of names.entries()) {
      const exact = join(real, name);
      const found = exists(exact) ? exact : looseMatch(real, name);
      if (found === undefined && name.includes("\ufffd")) {
        throw new Failure("its name is not valid UTF-8, so it cannot be opened; rename it");
      }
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

/** A path that ends in a slash asks for a folder, and must not become the name of a file. */
export function refuseFolderPath(path: string): void {
  if (!path.endsWith("/") && !path.endsWith(sep)) return;
  throw new Failure(`${quote(path)} names a folder; add the file's name`);
}
