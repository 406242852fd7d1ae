/** Without a sign, ten cubed would read as 103, and so would 10 with the mark of a footnote. */

import type { Piece } from "./pieces.ts";

const LEVEL = "0123456789+-−";
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻";
const ORDINAL = /^(?:st|nd|rd|th|[eè]r?e?s?|i?[eè]mes?|[oaºª])\P{L}*$/iu;

export function isRaised(piece: Piece, beside: Piece): boolean {
  return piece.size < beside.size * 0.9 && beside.baseline - piece.baseline > beside.size * 0.2;
}

/** The pieces of a phrase, with each raised stretch as one piece that is spelled as raised. */
export function withRaisedMarked(pieces: Piece[]): Piece[] {
  const marked: Piece[] = [];
  for (let at = 0; at < pieces.length; at++) {
    const before = marked.at(-1);
    const beside = before ?? pieces[1];
    let piece = pieces[at];
    if (isRaised(piece, beside)) {
      for (let next; (next = pieces[at + 1]) && isRaised(next, beside) && !next.isSpaced; at++) {
        piece = { ...piece, text: piece.text + next.text, right: next.right };
      }
      const core = piece.text.trim();
      piece = { ...piece, text: piece.text.replace(core, () => spelled(core, before?.text)) };
    }
    marked.push(piece);
  }
  return marked;
}

/** Letters are marked only where they would change a number, or turn a power into a difference. */
function spelled(text: string, before = ""): string {
  if (/^[-−+]?\d+(?:[,–-] ?\d+)*\+?$|^[-−+]$/.test(text)) {
    return text.replace(/./g, (char) => RAISED[LEVEL.indexOf(char)] ?? char);
  }
  const isPower = /^[-−+]/.test(text) ||
    /\d$/.test(before) && /^[\p{L}\d]/u.test(text) && !ORDINAL.test(text);
  return isPower ? `^(${text})` : text;
}
