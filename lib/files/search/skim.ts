/** Passes over the parts of a long text that cannot hold a match. */

import { linesAround } from "../../formats/text/seek_line.ts";
import type { Text } from "./blocks.ts";
import { holdsCue } from "./glance.ts";
import { scan, type ScanOptions } from "./scan.ts";
import {
  countParts,
  MAX_SIGNED_BYTES,
  PART_BYTES,
  type Signature,
  STRIDE_BYTES,
} from "./signature.ts";

const spare = new Uint8Array(PART_BYTES);

/**
 * Finds what `scan` finds. It scans from one part with the cue to the next, as if each began a page.
 * `parts` are the signatures of these very bytes. They only spare reading some.
 */
export async function* skim(
  text: Text,
  options: ScanOptions & { parts?: Signature[] },
): ReturnType<typeof scan> {
  const { source, encoding } = text;
  const { matcher, context, parts, landmarks, checkpoint } = options;
  const count = countParts(source.size);
  const isFit = count > 1 && source.size <= MAX_SIGNED_BYTES && encoding.name === "utf-8" &&
    matcher.rawCue && !matcher.outrunsCue && !options.marks;
  if (!isFit) return yield* scan(text, options);

  let firstLine = options.firstLine;
  for (let part = 0; part < count; part++) {
    if (parts && !matcher.mayHoldCue(parts[part])) continue;
    const from = part * STRIDE_BYTES;
    const linesOfPart = (): Promise<number[]> =>
      linesAround(source, { encoding, from, to: from + PART_BYTES, landmarks, checkpoint });
    if (firstLine > 1 && (await linesOfPart())[1] + context < firstLine) continue;
    const edges = { isFirst: part === 0, isLast: part === count - 1 };
    const verdict = holdsCue(source.read(from, PART_BYTES, spare), { matcher, ...edges });
    await checkpoint();
    if (verdict === false) continue;
    if (verdict === undefined) return yield* scan(text, { ...options, firstLine });
    const [first, last] = await linesOfPart();
    firstLine = Math.max(firstLine, first - context);
    for await (const step of scan(text, { ...options, firstLine })) {
      yield step;
      // A long line may be shown before it has ended.
      firstLine = Math.max(firstLine, step.nextLine, (step.lines.at(-1)?.number ?? 0) + 1);
      if (firstLine > last + context) break;
    }
    if (firstLine <= last + context) return;
  }
}
