import { plural } from "../../lib/base/plural.ts";
import type { Scope } from "../../lib/files/scope.ts";
import type { Omissions } from "../../lib/files/search/omissions.ts";
import type { Found } from "../../lib/files/search/survey.ts";

/** The answer is due, so the count itself is cut short. */
const COUNT_MS = 500;

/** Says how far a search got before its time ran out. `files` are those that it did not reach. */
export async function noteWhatIsLeft(
  { checkpoint }: Scope,
  { files, omissions }: { files: Iterable<Found | undefined>; omissions: Omissions },
): Promise<string> {
  const until = Date.now() + COUNT_MS;
  let left = 0;
  let isAll = true;
  for (const file of files) {
    if (file?.isWanted) left++;
    const pause = checkpoint();
    if (pause) await pause;
    if (!(isAll = Date.now() < until)) break;
  }
  return `[Time ran out after ${plural(omissions.searched, "file")}, with ` +
    `${isAll ? "" : "at least "}${left} left. Reading goes on in the background]`;
}
