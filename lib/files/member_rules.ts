import { foldName, foldPath } from "../policy/names.ts";
import type { PathRules, Verdict } from "../policy/path_rules.ts";
import type { Item } from "./item.ts";
import type { Scope } from "./scope.ts";

/** The deny rules, as they apply to what is inside an archive or a mail. */
export interface MemberRules {
  denial(name: string): Verdict | undefined;
  isHidden(name: string): boolean;
  /** Differs wherever the rules could. */
  key: string;
}

const ids = new WeakMap<PathRules, string>();

export function memberRules({ locator: { rules } }: Scope, { path }: Item): MemberRules {
  if (!ids.has(rules)) ids.set(rules, crypto.randomUUID());
  const own = foldPath(path);
  // An archive is unpacked into a folder of its own, or beside itself.
  const folders = [own, own.slice(0, -1)];
  const denial = (name: string): Verdict | undefined => {
    // Windows drops the dots and spaces that end a name, and so also "." and "..".
    const names = name.split(/[/\\]/).map((one) =>
      foldName(one).trimStart().replace(/(?<![. ])[. ]+$/, "")
    )
      .filter(Boolean);
    for (const folder of folders) {
      const verdict = rules.denial([...folder, ...names], folder.length);
      if (verdict) return verdict;
    }
  };
  return {
    denial,
    isHidden: (name) => denial(name) !== undefined,
    key: `${ids.get(rules)} ${rules.version} ${path}`,
  };
}
