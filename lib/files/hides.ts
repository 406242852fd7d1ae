import { Failure } from "../base/failure.ts";
import type { Source } from "../formats/source.ts";
import { formatOf, type Item, itemOf } from "./item.ts";
import { secretsOf } from "./keep_masked.ts";
import { holdingFormat, itemFor, membersIn } from "./member.ts";
import { bytesHoldSecret } from "./read_media.ts";
import { checkWholeSize, readingAs } from "./reading.ts";
import type { Scope } from "./scope.ts";

/** How many archives and mails within one another are looked through. */
const MAX_DEPTH = 3;

/**
 * Whether a reading of a file, or of anything inside it, masks a secret or leaves out a denied
 * name. Its own bytes then hold these too, perhaps in a spelling that no mask knows.
 */
export function hidesAnything(scope: Scope, source: Source, path: string): Promise<boolean> {
  return hides(scope, itemOf(source, path), 0);
}

async function hides(scope: Scope, item: Item, depth: number): Promise<boolean> {
  if (scope.maskSecrets && await holdsSecret(scope, item)) return true;
  const format = await holdingFormat(item);
  if (!format) return false;
  // What cannot be looked through is taken to hide something.
  const members = depth < MAX_DEPTH && await unlessFailed(scope, membersIn(scope, item, format));
  if (!members || members.hidden > 0) return true;
  for (const member of members.shown) {
    const inner = await unlessFailed(scope, itemFor(item, member));
    if (!inner || await hides(scope, inner, depth + 1)) return true;
  }
  return false;
}

async function holdsSecret(scope: Scope, item: Item): Promise<boolean> {
  const format = await formatOf(item);
  // With `raw`, a mail gives every version of its body.
  const reading = !("mimeType" in format) &&
    await unlessFailed(scope, readingAs(scope, item, { ...format, raw: true }));
  if (reading) return (await secretsOf(scope, reading)).length > 0;
  checkWholeSize(scope, item.source);
  return await bytesHoldSecret(scope, item.source.read(0, item.source.size));
}

function unlessFailed<T>({ signal }: Scope, work: Promise<T>): Promise<T | undefined> {
  return work.catch((error) => {
    if (!(error instanceof Failure) || signal.aborted) throw error;
    return undefined;
  });
}
