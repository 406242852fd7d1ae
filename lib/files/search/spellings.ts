/** How programs write text that is not plain ASCII. */

const ENTITIES: Record<string, string> = { "&": "amp", "<": "lt", ">": "gt", "ß": "szlig" };

/** HTML names a letter by its accent. */
const ACCENTS: Record<string, string> = {
  "\u0300": "grave",
  "\u0301": "acute",
  "\u0302": "circ",
  "\u0303": "tilde",
  "\u0308": "uml",
  "\u030a": "ring",
  "\u0327": "cedil",
};

/** A literal, and what it becomes with the escapes of JSON and of HTML. */
export function spellingsOf(literal: string): string[] {
  const text = literal.normalize("NFC");
  const json = text.replace(
    /[^\0-\x7f]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const html = (write: (char: string) => string): string =>
    text.replace(/[&<>]|[^\0-\x7f]/gu, (char) => char < "\x80" ? named(char) : write(char));
  return [...new Set([text, json, html((char) => char), html(named), html(numbered)])];
}

function named(char: string): string {
  const [letter, accent] = char.normalize("NFD");
  const name = ENTITIES[char] ?? (char <= "\xff" && ACCENTS[accent] && letter + ACCENTS[accent]);
  return name ? `&${name};` : numbered(char);
}

function numbered(char: string): string {
  return `&#${char.codePointAt(0)};`;
}
