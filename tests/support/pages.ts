import { assert } from "@std/assert";

/** Follows the notes of a cut result to its end, as a model would, and returns each page's text. */
export async function pagesOf(client, name, args, most = 24_000) {
  const pages = [];
  for (let next = {}; next;) {
    const text = await client.text(name, { ...args, ...next });
    assert(text.length <= most, `A page of ${text.length} characters`);
    const [note = "", said] = text.match(/^\[(?:Cut: continue with (.*)|Decoded as .*)\]\n/) ?? [];
    const pairs = [...said?.matchAll(/(\w+)=(-?\d+|".*")/g) ?? []];
    next = said && Object.fromEntries(pairs.map(([, key, value]) => [key, JSON.parse(value)]));
    pages.push(text.slice(note.length));
  }
  return pages;
}
