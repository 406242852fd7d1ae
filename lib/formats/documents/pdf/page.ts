/** Reads one page. */

import type { Budget } from "../budget.ts";
import { type Annotation, annotationLines } from "./annotations.ts";
import { pictureShare, type Step, stepsOf } from "./drawings.ts";
import { layOut, type Part } from "./layout.ts";
import type { Pdf } from "./open.ts";
import { type Piece, piecesOf } from "./pieces.ts";
import { rulingOf } from "./rules.ts";

export interface PageContent {
  parts: Part[];
  /** A line for each form field, comment and link. */
  extras: string[];
  isScan: boolean;
  /** Whether many of its characters are in a font that does not say which they are. */
  isGarbled: boolean;
}

/** A scan may carry this many characters of real text: a stamp, a number, the scanner's name. */
const STAMP_CHARS = 200;

/** Gives nothing if the page is damaged. `hasPictures` is about the whole file. */
export async function readPage(
  pdf: Pdf,
  budget: Budget,
  { number, hasPictures }: { number: number; hasPictures: boolean },
): Promise<PageContent | undefined> {
  const page = await pdf.getPage(number).catch(() => undefined);
  const byAngle = page && await piecesOf(page, budget);
  if (!page || !byAngle) return undefined;
  const sets = [...byAngle].map(([angle, pieces]) => ({ angle, pieces, text: textOf(pieces) }))
    .sort((a, b) => b.text.length - a.text.length);
  const text = sets.map(({ text }) => text).join("");
  const annotations: Annotation[] = await page.getAnnotations().catch(() => []);
  const extras = annotationLines(annotations, sets[0] ?? { angle: 0, pieces: [] });
  const mayBeScan = text === "" || hasPictures && text.length < STAMP_CHARS;
  const share = mayBeScan ? await pictureShare(page).catch(() => 0) : 0;
  let steps: Promise<Step[]> | undefined;
  const parts: Part[][] = [];
  for (const { angle, pieces } of sets) {
    parts.push(
      await layOut(pieces, async () => {
        return angle % 90 === 0
          ? rulingOf(await (steps ??= stepsOf(page).catch(() => [])), angle)
          : undefined;
      }),
    );
  }
  page.cleanup();
  return {
    parts: parts.flat(),
    extras: extras.map((line) => budget.text(line)),
    isScan: share > (text === "" ? 0.01 : 0.5),
    isGarbled: (text.match(/[\ufffd\p{Co}]/gu)?.length ?? 0) > Math.max(10, text.length / 20),
  };
}

function textOf(pieces: Piece[]): string {
  return pieces.map(({ text }) => text).join("");
}
