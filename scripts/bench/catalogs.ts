/** Reads gettext catalogues, as text in many languages. */

import { join } from "node:path";

/** The translations in the catalogues of a locale, at any depth below a folder. */
export function messagesOf(folder: string, locale: string): string[] {
  const names = [...Deno.readDirSync(folder)].filter(({ isSymlink }) => !isSymlink);
  return names.sort((a, b) => a.name < b.name ? -1 : 1).flatMap(({ name, isDirectory }) => {
    const path = join(folder, name);
    if (isDirectory) return messagesOf(path, locale);
    // Thousands of foreign names of languages and places would drown a language's own words.
    const isWanted = folder.endsWith(join("/", locale, "LC_MESSAGES")) &&
      /^(?!iso_).*\.mo$/.test(name);
    return isWanted ? translationsIn(Deno.readFileSync(path)) : [];
  });
}

/** The translations in a little-endian, UTF-8 `.mo` file that differ from their originals. */
function translationsIn(bytes: Uint8Array): string[] {
  const view = new DataView(bytes.buffer);
  const number = (at: number): number => view.getUint32(at, true);
  if (number(0) !== 0x950412de) return [];
  const decoder = new TextDecoder();
  const entry = (table: number, index: number): string => {
    const start = number(number(table) + index * 8 + 4);
    return decoder.decode(bytes.subarray(start, start + number(number(table) + index * 8)));
  };
  if (!/charset=utf-8/i.test(entry(16, 0))) return [];
  return Array.from({ length: number(8) }, (_, index) => [entry(12, index), entry(16, index)])
    .filter(([original, translation]) => original !== "" && original !== translation)
    .map(([, translation]) => translation.split("\0")[0].normalize());
}
