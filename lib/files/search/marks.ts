/**
 * The marks that readers write into a document's text. A person who quotes the page knows nothing
 * of them, so the text is also searched without. No mark holds a line break, so no line moves.
 */

/** These hold letters or digits, which a signature counts. */
const ASIDES = [
  /\]\((?:[^()\n]|\([^()\n]{0,200}\)){0,2000}\)/, // The end of a link, with its address.
  /\[\^[\w-]{1,40}\]/,
  /\[(?:Picture|Chart|Embedded object)(?:: [^[\]\n]{0,2000})?\]/,
  /\[hidden: /,
];

/** Each may be the mark of a note, or a power that belongs to the text. */
const RAISED = [
  /⁽?[⁰¹²³⁴-⁹]{1,9}(?:[,–⁻][⁰¹²³⁴-⁹]{1,9}){0,20}⁾?|[†‡]/,
  /\^\((?:[a-z]|\d[\d,– -]{0,40})\)/,
];

const SIGNS = [
  /\[(?=(?:[^[\]]|\[[^[\]]{0,200}\]){0,2000}\]\()/, // The start of a link.
  /\](?<=\[hidden: [^[\]]{0,2000}\])/,
  /[\^_]\(|\)(?<=[\^_]\([^()\n]{0,200}\))/,
  /~~/,
  /\\(?=\|)| \|(?= )/, // The escape of a bar in a cell, and the border between two cells.
];

function anyOf(...kinds: RegExp[][]): RegExp {
  return new RegExp(kinds.flat().map(({ source }) => source).join("|"), "g");
}

/** Each finds what one way to read a text leaves out. */
export const MARKS: readonly RegExp[] = [anyOf(ASIDES, SIGNS), anyOf(ASIDES, RAISED, SIGNS)];

const LETTERED_MARKS = [anyOf(ASIDES), anyOf(ASIDES, RAISED)];

/** A text, and each other run of letters and digits that it gives without its marks. */
export function spellingsToSign(text: string): string[] {
  return [...new Set([text, ...LETTERED_MARKS.map((marks) => text.replace(marks, ""))])];
}

/** Where a place in a line without these marks is in the line itself. */
export function placeAmong(marks: RegExp, { line, at }: { line: string; at: number }): number {
  for (const { index, 0: mark } of line.matchAll(marks)) {
    if (index > at) break;
    at += mark.length;
  }
  return at;
}
