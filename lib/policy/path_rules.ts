import { attempt } from "../base/attempt.ts";
import type { Glob } from "../base/glob.ts";
import { once } from "../base/once.ts";
import { DENIED, HARMLESS, OWN_PLACES, READ_ONLY } from "./builtin_rules.ts";
import { Links } from "./links.ts";
import { foldName, foldPath, originalsOf, startsWith } from "./names.ts";
import type { FilePolicy } from "./policy.ts";
import { anywhere, restrictingGlob, userGlob } from "./user_globs.ts";

export { foldName, foldPath };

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

/** The rules that may match a path with this last name. */
type RuleSet = (name: string) => readonly Rule[];

const harmless = once(() => HARMLESS.map(anywhere));

const OWN = "which no option lifts";

/**
 * The deny and read-only rules. A rule that matches a folder covers everything in it, and one that
 * matches a link covers what the link leads to. A deny rule also covers backups.
 */
export class PathRules {
  readonly links: Links;
  /** Rules that nothing lifts. */
  readonly #denied: RuleSet;
  readonly #protected: RuleSet;
  /** Rules that `expose` lifts. */
  readonly #builtinDenied: RuleSet;
  readonly #builtinReadOnly: RuleSet;
  readonly #exposed: Glob[];

  constructor(policy: FilePolicy) {
    const { roots } = policy;
    const ownRule = (verb: string, key: string) => (glob: string): Rule => ({
      test: restrictingGlob(glob, roots),
      rule: `${key} ${glob}`,
      cause: `${verb} by the rule "${glob}"; only the owner of the policy can remove it`,
    });
    const state = { rule: "own file", cause: `it is this server's own working data, ${OWN}` };
    this.links = new Links(policy);
    this.#denied = ruleSet(OWN_PLACES, () => state, [
      ...policy.deny.map(ownRule("denied", "deny")),
      ...policy.secretFiles.map((path) => ownFile(path, "holds one of this server's own secrets")),
      ...policy.stateFolders.map((path) => ({ ...ownFile(path, ""), ...state })),
    ]);
    this.#protected = ruleSet([], () => state, [
      ...policy.ownFiles.map((path) => ownFile(path, "is one of this server's own files")),
      ...policy.protect.map(ownRule("read-only", "protect")),
    ]);
    this.#builtinDenied = ruleSet(DENIED, (glob) => ({
      rule: `built-in deny ${glob}`,
      cause: `denied by the built-in rule "${glob}"; pass --expose to lift it`,
    }));
    this.#builtinReadOnly = ruleSet(roots.some((one) => one.writable) ? READ_ONLY : [], (glob) => ({
      rule: `built-in read-only ${glob}`,
      cause: `read-only by the built-in rule "${glob}", as such files run code or change grants; ` +
        "pass --expose to lift it",
    }));
    this.#exposed = policy.expose.map((glob) => userGlob(glob, roots));
  }

  /** Changes whenever an earlier verdict may no longer hold. */
  get version(): number {
    return this.links.version;
  }

  /**
   * Why a path may not be read. The first `cleared` of its folded names are known to pass. With
   * `real`, a file whose name alone would make it a key is looked at.
   */
  denial(names: readonly string[], cleared = 0, real?: string): Verdict | undefined {
    return this.#judge(names, cleared, (path, { from, exposed }) => {
      const isGuilty = ({ rule }: Rule, name: string, length: number): boolean =>
        !harmless().some((test) => test([name])) &&
        !(real && length === path.length && rule.endsWith(" *.key") && isZip(real));
      return firstMatch(this.#denied, path, { from, backups: true }) ??
        firstMatch(this.#builtinDenied, path, { from: exposed, backups: true, isGuilty });
    });
  }

  /** Why a path that may be read may not be changed. */
  protection(names: readonly string[]): Verdict | undefined {
    return this.#judge(
      names,
      0,
      (path, { exposed }) =>
        firstMatch(this.#protected, path, { from: 0 }) ??
          firstMatch(this.#builtinReadOnly, path, { from: exposed }),
    );
  }

  /** Exposing a path lifts the rules on it and on the folders above it, but not on what is inside. */
  exposedLength(names: readonly string[]): number {
    let length = this.#exposed.length > 0 ? names.length : 0;
    while (length > 0 && !this.#exposed.some((test) => test(names, length))) length--;
    return length;
  }

  /** Judges a path, and then each other path that leads to it. */
  #judge(
    names: readonly string[],
    cleared: number,
    verdictOn: (
      names: readonly string[],
      skip: { from: number; exposed: number },
    ) => Verdict | undefined,
  ): Verdict | undefined {
    const exposed = this.exposedLength(names);
    const own = verdictOn(names, { from: cleared, exposed: Math.max(cleared, exposed) });
    if (own) return own;
    for (const alias of this.links.aliasesOf(names)) {
      const lifted = exposed > 0 ? exposed + alias.length - names.length : 0;
      const verdict = verdictOn(alias, {
        from: 0,
        exposed: Math.max(lifted, this.exposedLength(alias)),
      });
      if (verdict) return { ...verdict, cause: `a link leads to it, and is ${verdict.cause}` };
    }
  }
}

/**
 * Most built-in rules end in a plain name, and the rest in one with some fixed text. Looking for
 * these spares trying each rule.
 */
function ruleSet(
  globs: readonly string[],
  verdictOf: (glob: string) => Verdict,
  others: Rule[] = [],
): RuleSet {
  const ruleOf = (glob: string): Rule => ({ ...verdictOf(glob), test: anywhere(glob) });
  const lastOf = (glob: string): string => foldName(glob.slice(glob.lastIndexOf("/") + 1));
  const isPlain = (glob: string): boolean => !/[*?[{]/.test(lastOf(glob));
  const byName = Map.groupBy(globs.filter(isPlain), lastOf);
  const wild = globs.filter((glob) => !isPlain(glob));
  const hint = new RegExp(wild.map((glob) => fixedPartOf(lastOf(glob))).join("|") || "(?!)");
  const hinted = once(() => [...others, ...wild.map(ruleOf)]);
  return (name) => {
    const rest = hint.test(name) ? hinted() : others;
    return byName.get(name)?.map(ruleOf).concat(rest) ?? rest;
  };
}

/** The source of an expression that finds the longest fixed text in a built-in glob. */
function fixedPartOf(glob: string): string {
  const [longest] = glob.split(/[*?]|\[.*\]|\{.*\}/).sort((a, b) => b.length - a.length);
  return longest.replace(/\W/g, "\\$&");
}

function firstMatch(rules: RuleSet, names: readonly string[], options: {
  /** How many names to pass over. */
  from: number;
  backups?: boolean;
  isGuilty?: (rule: Rule, name: string, length: number) => boolean;
}): Rule | undefined {
  const { from, backups, isGuilty } = options;
  function match(path: readonly string[], length: number): Rule | undefined {
    const name = path[length - 1];
    for (const rule of rules(name)) {
      if (rule.test(path, length) && (isGuilty?.(rule, name, length) ?? true)) return rule;
    }
  }
  for (let length = from + 1; length <= names.length; length++) {
    const rule = match(names, length);
    if (rule) return rule;
    for (const original of backups ? originalsOf(names[length - 1]) : []) {
      const rule = match(names.with(length - 1, original), length);
      if (rule) return rule;
    }
  }
}

/** Keynote saves presentations as zip files named `.key`. */
function isZip(real: string): boolean {
  return attempt(() => {
    if (!Deno.lstatSync(real).isFile) return false;
    using file = Deno.openSync(real);
    const head = new Uint8Array(4);
    file.readSync(head);
    return String.fromCharCode(...head) === "PK\x03\x04";
  }) ?? false;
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
    cause: `it ${what}, ${OWN}`,
  };
}
