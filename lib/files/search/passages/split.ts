/** Cuts a text into passages, at its own joints where it has any. */

/** A passage ends at the first empty line past this, and at a heading once it has a third of it. */
const USUAL_CHARS = 900;
const MAX_CHARS = 1500;
const MAX_TITLE_CHARS = 200;

export interface Passage {
  start: number;
  end: number;
  /** The headings that it stands under. */
  headings: string;
}

/** `breaks` are the lines at which a page or the like starts. No passage crosses one. */
export function* split(
  text: string,
  { breaks, hasHeadings }: { breaks: ReadonlySet<number>; hasHeadings: boolean },
): Generator<Passage> {
  const trail: string[] = [];
  let headings = "";
  let start = 0;
  let isInCode = false;
  function* endAt(end: number): Generator<Passage> {
    const blank = text.slice(start, end).search(/[^\n]/);
    if (blank !== -1) yield { start: start + blank, end, headings };
    start = end;
    headings = trail.join(" ");
  }
  for (let [at, number] = [0, 1]; at < text.length; number++) {
    const end = text.indexOf("\n", at) + 1 || text.length;
    if (text.startsWith("```", at)) isInCode = !isInCode;
    const isHeading = hasHeadings && !isInCode && text[at] === "#" && end - at < MAX_TITLE_CHARS;
    const [, marks, title] = isHeading && text.slice(at, end).match(/^(#{1,6}) (.*)/) || [];
    const size = at - start;
    if (
      breaks.has(number) || marks && size > USUAL_CHARS / 3 ||
      text[at] === "\n" && size > USUAL_CHARS || end - start > MAX_CHARS && size > USUAL_CHARS / 3
    ) yield* endAt(at);
    if (marks) {
      trail.length = marks.length - 1;
      trail.push(title);
      headings = start === at ? trail.join(" ") : `${headings} ${title}`;
    }
    while (end - start > MAX_CHARS) yield* endAt(gapBefore(text, start + MAX_CHARS));
    at = end;
  }
  yield* endAt(text.length);
}

/** The last end of a sentence near a place in a long line, or else the last space. */
function gapBefore(text: string, at: number): number {
  const from = at - MAX_CHARS / 3;
  const tail = text.slice(from, at);
  const gap = tail.match(/^.*(?:[.!?] |[。！？])/s) ?? tail.match(/^.*[\s,]/s);
  return gap ? from + gap[0].length : /[\udc00-\udfff]/.test(text[at]) ? at - 1 : at;
}

/** A text's first paragraph, if that is short enough to be its title. */
export function titleOf(text: string): string {
  return text.slice(0, MAX_TITLE_CHARS).match(/^\s*(?:--- .*\n+)?(.+(?:\n.+)*)\n\n/)?.[1] ?? "";
}
