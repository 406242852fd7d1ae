/** What sync programs leave in place of a file that they have not downloaded. */

import { attempt } from "../base/attempt.ts";
import { Failure } from "../base/failure.ts";
import { basename, dirname, join } from "../base/path.ts";
import { promisesContent } from "../formats/unreadable.ts";
import type { Located } from "./locator.ts";
import type { Scope } from "./scope.ts";
import { verifiedStat } from "./verify.ts";

/** An empty text is a text, but no document or image is empty. */
export function refuseEmpty(path: string): void {
  if (!promisesContent(path)) return;
  throw new Failure(
    "it is empty (0 bytes) or not downloaded; if its folder is synced, make it available offline",
  );
}

/** iCloud replaces `a.pdf` with `.a.pdf.icloud`. */
export function refuseEvicted({ locator }: Scope, { real }: Located): void {
  const stub = join(dirname(real), `.${basename(real)}.icloud`);
  if (!attempt(() => verifiedStat(locator.locate(stub)))) return;
  throw new Failure('it is in iCloud and not downloaded; choose "Download Now" on it in Finder');
}
