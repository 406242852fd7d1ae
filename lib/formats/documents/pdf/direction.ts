/** Puts Hebrew and Arabic, which a PDF holds as they are seen, in the order in which they are read. */

const RIGHT_TO_LEFT = /[\u0590-\u065f\u066d-\u06ef\u06fa-\u08ff]/g;
const LEFT_TO_RIGHT = /[A-Za-z\xc0-\u052f]/g;

export function hasRightToLeft(text: string): boolean {
  return text.search(RIGHT_TO_LEFT) >= 0;
}

/** Names and addresses in Latin letters are common in such text, and the reverse is not. */
export function isRightToLeft(text: string): boolean {
  if (!hasRightToLeft(text)) return false;
  return text.match(RIGHT_TO_LEFT)!.length * 2 > (text.match(LEFT_TO_RIGHT)?.length ?? 0);
}

/** Orders the parts of a line, given from the left. pdf.js has ordered the inside of each. */
export function inLogicalOrder(parts: string[]): string[] {
  const ends = parts.filter((part) => /\p{L}/u.test(part)).map(hasRightToLeft);
  const isBackward = ends[0] === ends.at(-1) ? ends[0] : isRightToLeft(parts.join(""));
  const isForward = (part: string): boolean => !hasRightToLeft(part) && /[\p{L}\p{N}]/u.test(part);
  const [isOwn, isForeign] = isBackward ? [hasRightToLeft, isForward] : [isForward, hasRightToLeft];
  const ordered = isBackward ? parts.flatMap(withSignsApart).reverse() : [...parts];
  // A stretch in the other direction takes the spaces and signs between its words with it.
  for (let start = 0; start < ordered.length; start++) {
    if (!isForeign(ordered[start])) continue;
    let end = start;
    for (let at = start + 1; at < ordered.length && !isOwn(ordered[at]); at++) {
      if (isForeign(ordered[at])) end = at;
    }
    ordered.splice(start, end - start + 1, ...ordered.slice(start, end + 1).reverse());
    start = end;
  }
  return ordered;
}

/** A piece without right-to-left letters is as it is seen, with the sentence's full stop first. */
function withSignsApart(part: string): string[] {
  if (hasRightToLeft(part)) return [part];
  const start = part.search(/[-+#\p{Sc}]?[\p{L}\p{N}]|$/u);
  const end = Math.max(start, part.search(/(?<=[\p{L}\p{N}%\p{Sc}])[^\p{L}\p{N}%\p{Sc}]*$/u));
  return [...part.slice(0, start), part.slice(start, end), ...part.slice(end)];
}

/** A font may call a bracket by its shape, which is the mirror image of its meaning here. */
export function withBracketsRighted(text: string): string {
  if (!isRightToLeft(text)) return text;
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const wrong = count(/(?<!\S)[)\]][\p{L}\d]|[\p{L}\d][(\[](?![\p{L}\d])/gu);
  const right = count(/(?<!\S)[(\[][\p{L}\d]|[\p{L}\d][)\]](?![\p{L}\d])/gu);
  return wrong > right ? text.replace(/[()[\]]/g, (one) => ")(]["["()[]".indexOf(one)]) : text;
}
