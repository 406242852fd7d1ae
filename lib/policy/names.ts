/** The forms in which names meet rules. */

import { sep } from "../base/path.ts";

/** Some disks ignore case, Unicode form and zero-width characters, so rules do so everywhere. */
export function foldName(name: string): string {
  if (/^[ -~]*$/.test(name)) return name.toLowerCase();
  return name.replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .normalize("NFKC").toUpperCase().toLowerCase().normalize("NFKC");
}

export function foldPath(path: string): string[] {
  return path.split(sep).filter(Boolean).map(foldName);
}

export function startsWith(names: readonly string[], start: readonly string[]): boolean {
  return start.every((name, at) => names[at] === name);
}

const WORD = "(?:bak|bk|bkp|backup|old|orig|original|save|saved|autosave|tmp|temp|copy|prev|rej" +
  "|dpkg-old|rpmsave|pacsave|sw[a-p])\\d*";
const STAMP = "\\d{4}[-_.]?\\d\\d[\\dtz_.:-]*";
/** What editors, file managers and people add to the name of a copy. */
const MARK =
  `~|\\.~\\d+~|\\.un~|[._-](?:${WORD}|${STAMP})|\\.\\d+| ?\\(\\d+\\)| (?:- )?copy(?: \\d+)?`;
const AT_END = new RegExp(`(?<=.)(?:${MARK})$`);
const BEFORE_EXTENSION = new RegExp(`(?<=.)(?:${MARK})(?=\\.\\w+$)`);
const AROUND = /^#(.+)#$|^(?:\.#|copy of )(.+)$/;
const HINT = /[~#( ]|[._-](?:\d|b[ak]|o[lr]|s[aw]|auto|te?mp|copy|prev|rej|rpm|pac)/;

/** The folded names that this one may be a backup or an autosave of. */
export function originalsOf(name: string): string[] {
  if (!HINT.test(name)) return [];
  const names = new Set([name]);
  for (const one of names) {
    if (names.size > 16) break;
    names.add(one.replace(AT_END, "")).add(one.replace(BEFORE_EXTENSION, ""));
    names.add(one.replace(AROUND, "$1$2"));
    // Vim hides its files behind a dot.
    names.add(one.replace(/^\.(.+)\.(?:sw[a-p]|un~)$/, "$1"));
  }
  return [...names].slice(1);
}
