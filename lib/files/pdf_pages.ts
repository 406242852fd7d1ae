import { Failure } from "../base/failure.ts";
import type { Item } from "./item.ts";
import { numbersIn } from "./page_numbers.ts";
import { type Reading, readingAs } from "./reading.ts";
import type { Scope } from "./scope.ts";

/** Whoever wants a few pages of a longer PDF should not wait for all of it. */
const MOST_PAGES = 200;
/** Each batch opens the file anew, so their number must not grow with it. */
const BATCHES = 16;
/** A key that starts on an earlier page, or ends on a later one, must still be recognised. */
const MARGIN_PAGES = 3;

/** A reading of a PDF that has the text of at least some pages. */
export async function pdfReading(scope: Scope, item: Item, pages: string): Promise<Reading> {
  const read = (pageRange?: [number, number]): Promise<Reading> =>
    readingAs(scope, item, { document: "pdf", pageRange });
  const count = (await read([0, 0])).sections.length;
  const numbers = numbersIn(pages, { count, noun: "page" });
  const size = Math.ceil(count / BATCHES);
  const readBatches = (): Promise<Reading> =>
    read([
      Math.floor((numbers[0] - 1) / size) * size + 1 - MARGIN_PAGES,
      Math.ceil(numbers.at(-1)! / size) * size + MARGIN_PAGES,
    ]);
  if (count > MOST_PAGES) return await readBatches();
  // The whole is refused if it is all scans, or too large.
  return await read().catch((error) => {
    if (!(error instanceof Failure)) throw error;
    return readBatches();
  });
}
