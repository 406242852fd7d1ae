/** The few properties of CSS that change what the text of a book means. */

import type { Element } from "../xml.ts";

/** Values by property. */
export type Declarations = Record<string, string | undefined>;

/** Such as `p.note`: the names that one element must all have. */
interface Compound {
  names: string[];
  /** Whether the next element of the selector must be its child, not just below it. */
  isParent: boolean;
}

interface Rule {
  /** From the element itself outwards. */
  path: Compound[];
  declarations: Declarations;
  rank: number;
}

const PROPERTY =
  /^(display|visibility|vertical-align|white-space|text-decoration(?=-line$|$)|list-style(?=-type$|$))(?:-line|-type)?$/;
/** These two bound the work for each element. */
const MAX_RULES_A_NAME = 64;
const MAX_SELECTOR = 200;

/** Rules whose selectors are made of tags, classes and ids. Others are ignored. */
export class StyleSheet {
  /** By the last name of their selector. */
  readonly #rules = new Map<string, Rule[]>();

  constructor(css: string) {
    const bare = css.replace(/\/\*[^]*?(?:\*\/|$)|"[^"\n]*"|'[^'\n]*'/g, "");
    const open: { head: string; applies: boolean }[] = [];
    for (const [, text, brace] of bare.matchAll(/([^{}]*)(.?)/g)) {
      if (brace === "{") {
        const parent = open.at(-1);
        const applies = !parent || parent.applies && /^@media\s+(all|screen)$/.test(parent.head);
        open.push({ head: text.slice(text.lastIndexOf(";") + 1).trim(), applies });
        continue;
      }
      const block = open.pop();
      const declarations = block?.applies ? declarationsIn(text) : {};
      if (Object.keys(declarations).length === 0) continue;
      for (const selector of block!.head.split(",")) this.#add(selector.trim(), declarations);
    }
  }

  /** The rules for the last element of a path that starts at the root. */
  matching(path: string[][]): Rule[] {
    return path.at(-1)!.flatMap((name) => this.#rules.get(name) ?? [])
      .filter((rule) => matches(rule.path, path));
  }

  #add(selector: string, declarations: Declarations): void {
    if (selector.length > MAX_SELECTOR || !/^[\p{L}\d_\s.#>-]+$/u.test(selector)) return;
    const path = Array.from(selector.matchAll(/([^\s>]+)\s*(>?)/g), ([, compound, sign]) => ({
      names: compound.split(/(?=[.#])/).map((name) => /^\w/.test(name) ? name.toLowerCase() : name),
      isParent: sign === ">",
    })).reverse();
    const key = path[0]?.names.at(-1) ?? "";
    const rank = path.flatMap(({ names }) => names)
      .reduce((sum, name) => sum + (name[0] === "#" ? 1e4 : name[0] === "." ? 100 : 1), 0);
    const rules = this.#rules.get(key) ?? [];
    if (rules.length < MAX_RULES_A_NAME) rules.push({ path, declarations, rank });
    this.#rules.set(key, rules);
  }
}

/** What selectors can call an element. */
export function namesOf({ name, attributes }: Element): string[] {
  const classes = attributes.class?.trim().split(/\s+/, 16) ?? [];
  return [
    name,
    ...classes.map((each) => `.${each}`),
    ...attributes.id ? [`#${attributes.id}`] : [],
  ];
}

/** What holds for an element, given the names of each element from the root down to it. */
export function styleOf(
  { attributes }: Element,
  { sheets, path }: { sheets: StyleSheet[]; path: string[][] },
): Declarations {
  const rules = sheets.flatMap((sheet) => sheet.matching(path)).sort((a, b) => a.rank - b.rank);
  const own = attributes.style === undefined ? {} : declarationsIn(attributes.style);
  return Object.assign({}, ...rules.map(({ declarations }) => declarations), own);
}

function declarationsIn(block: string): Declarations {
  const declarations: Declarations = {};
  for (const declaration of block.toLowerCase().split(";")) {
    const [name, value = ""] = declaration.split(/[:!]/, 2);
    const property = PROPERTY.exec(name.trim())?.[1];
    if (property) declarations[property] = value.trim().slice(0, 64);
  }
  return declarations;
}

function matches(selector: Compound[], path: string[][]): boolean {
  let at = path.length;
  return selector.every(({ names, isParent }, index) => {
    while (--at >= 0) {
      if (names.every((name) => path[at].includes(name))) return true;
      if (isParent || index === 0) break;
    }
    return false;
  });
}
