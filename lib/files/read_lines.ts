import { type Page, type PageOptions, readPage } from "../formats/text/paging.ts";
import type { ReadOptions } from "./content.ts";
import type { Reading } from "./reading.ts";
import type { Scope } from "./scope.ts";

/** One page of a reading, within the limits and with secrets masked. */
export function readLines(
  { limits, maskSecrets, checkpoint }: Scope,
  { source, encoding, landmarks }: Reading,
  options: ReadOptions & Pick<PageOptions, "lastLine" | "goesOn">,
): Promise<Page> {
  return readPage(source, {
    encoding,
    landmarks,
    offset: options.offset || 1,
    column: options.column || 1,
    limit: options.limit || Infinity,
    lastLine: options.lastLine,
    goesOn: options.goesOn,
    maxChars: Math.min(options.maxChars ?? Infinity, limits.resultChars),
    limits,
    mask: maskSecrets,
    checkpoint,
  });
}
