import { compileGlob, type Glob } from "../base/glob.ts";
import { isAbsolute, sep } from "../base/path.ts";
import { DENIED, HARMLESS, READ_ONLY } from "./builtin_rules.ts";
import type { FilePolicy } from "./policy.ts";

/** A rule that forbids something. */
export interface Verdict {
  /** Names the rule in logs. */
  rule: string;
  /** The cause and the way out, for an error message. */
  cause: string;
}

interface Rule extends Verdict {
  test: Glob;
}

/**
 * The form in which names meet rules. Some disks ignore case, Unicode form and zero-width
 * characters, so the rules ignore them everywhere.
 */
export function foldName(name: string): string {
  if (/^[ -~]*$/.test(name)) return name.toLowerCase();
  return name.replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .normalize("NFKC").toUpperCase().toLowerCase().normalize("NFKC");
}

export function foldPath(path: string): string[] {
  return path.split(sep).filter(Boolean).map(foldName);
}

/** The deny and read-only rules. A rule that matches a folder covers everything in it. */
export class PathRules {
  /** Changes whenever an earlier verdict may no longer hold. */
  readonly version: number = 0;
  /** Rules that nothing lifts. */
  readonly #denied: Rule[];
  readonly #ownFiles: Rule[];
  /** Rules that `expose` lifts. */
  readonly #builtinDenied: Rule[];
  readonly #builtinReadOnly: Rule[];
  readonly #exposed: Glob[];

  constructor(policy: FilePolicy) {
    const harmless = HARMLESS.map(anywhere);
    this.#denied = [
      ...policy.deny.map((glob) => ({
        test: denyGlob(glob, policy),
        rule: `deny ${glob}`,
        cause: `denied by the rule "${glob}"; only the owner of the policy can remove it`,
      })),
      ...policy.secretFiles.map((path) => ownFile(path, "holds one of this server's own secrets")),
    ];
    this.#ownFiles = policy.ownFiles.map((path) =>
      ownFile(path, "is one of this server's own files")
    );
    this.#builtinDenied = DENIED.map((glob) => {
      const test = anywhere(glob);
      return {
        test: (names, length) => test(names, length) && !harmless.some((one) => one(names, length)),
        rule: `built-in deny ${glob}`,
        cause: `denied by the built-in rule "${glob}"; pass --expose to lift it`,
      };
    });
    this.#builtinReadOnly = (policy.roots.some((root) => root.writable) ? READ_ONLY : []).map((
      glob,
    ) => ({
      test: anywhere(glob),
      rule: `built-in read-only ${glob}`,
      cause: `read-only by the built-in rule "${glob}", as such files run code or change grants; ` +
        "pass --expose to lift it",
    }));
    this.#exposed = policy.expose.map((glob) => userGlob(glob, policy));
  }

  /** Why a path may not be read. The first `cleared` of its folded names are known to pass. */
  denial(names: readonly string[], cleared = 0, _real?: string): Verdict | undefined {
    return firstMatch(this.#denied, names, cleared) ??
      firstMatch(this.#builtinDenied, names, Math.max(cleared, this.#exposedLength(names)));
  }

  /** Why a path that may be read may not be changed. */
  protection(names: readonly string[]): Verdict | undefined {
    return firstMatch(this.#ownFiles, names, 0) ??
      firstMatch(this.#builtinReadOnly, names, this.#exposedLength(names));
  }

  /** Exposing a path lifts the rules on it and on the folders above it, but not on what is inside. */
  #exposedLength(names: readonly string[]): number {
    let length = this.#exposed.length > 0 ? names.length : 0;
    while (length > 0 && !this.#exposed.some((test) => test(names, length))) length--;
    return length;
  }
}

function firstMatch(rules: Rule[], names: readonly string[], cleared: number): Rule | undefined {
  for (let length = cleared + 1; length <= names.length; length++) {
    for (const rule of rules) if (rule.test(names, length)) return rule;
  }
}

function anywhere(glob: string): Glob {
  return compileGlob(`**/${foldName(glob)}`);
}

function startsWith(names: readonly string[], start: readonly string[]): boolean {
  return start.every((name, at) => names[at] === name);
}

/** A relative glob matches at any depth below a root, but never the folders that lead to the root. */
function userGlob(glob: string, { roots }: FilePolicy): Glob {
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
function denyGlob(glob: string, policy: FilePolicy): Glob {
  const tests = [userGlob(glob, policy)];
  const parts = isAbsolute(glob)
    ? []
    : foldName(glob).split("/").filter((one) => !/^\.?$/.test(one));
  for (const { path, alias } of policy.roots) {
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

/** The file, and its rotated copies, which have a number after its name. */
function ownFile(path: string, what: string): Rule {
  const own = foldPath(path);
  const name = own.pop() ?? "";
  return {
    test: (names, length = names.length) =>
      length === own.length + 1 && startsWith(names, own) &&
      (names[own.length] === name || names[own.length].replace(/\.\d+$/, "") === name),
    rule: "own file",
    cause: `it ${what}, which no option lifts`,
  };
}
