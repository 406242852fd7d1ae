/**
 * No sequence of calls uncovers a masked secret. That holds because of one rule:
 *
 * **What the usual reading of a file masks is masked in every other reading of it, and in every
 * file that a change makes of it.**
 *
 * Every other way of reading passes `refuseOtherReading`, and every change that keeps any of a
 * file's bytes passes `refuseChangedText`, or is refused if the file hides anything (`write/uncovering.ts`).
 * An undo needs neither: it brings back
 * a state that the file has had, under the name that it had then.
 */

import { Failure } from "../base/failure.ts";
import { identify } from "../formats/identify.ts";
import type { Source } from "../formats/source.ts";
import type { Hidden } from "../formats/text/editing/draft.ts";
import { type Encoding, unitBytes } from "../formats/text/encoding.ts";
import { TextStream } from "../formats/text/stream.ts";
import { findSecrets, MASK_MARGIN } from "../secrets/find.ts";
import type { Scope } from "./scope.ts";

/** Bytes, and how to decode them. */
export interface Text {
  source: Source;
  encoding: Encoding;
}

const WINDOW_CHARS = 1 << 19;

export function uncovering(cause: string): Failure {
  return new Failure(cause, { rule: "secret mask" });
}

/** The secrets of a text of any length, in order. There are none while masking is off. */
export async function secretsOf(
  { maskSecrets, checkpoint }: Scope,
  { source, encoding }: Text,
): Promise<Hidden[]> {
  const held: Hidden[] = [];
  const stream = new TextStream(source, { encoding });
  let [window, offset, judged] = ["", 0, 0];
  while (maskSecrets && !stream.done) {
    window += await stream.next();
    if (window.length < WINDOW_CHARS && !stream.done) continue;
    // A secret is judged where it has a full margin on both sides.
    const until = stream.done ? window.length : window.length - MASK_MARGIN;
    for (const { start, end } of findSecrets(window)) {
      if (start < judged || start >= until) continue;
      held.push({ start: offset + start, value: structuredClone(window.slice(start, end)) });
    }
    const dropped = Math.max(0, until - MASK_MARGIN);
    [window, offset, judged] = [window.slice(dropped), offset + dropped, until - dropped];
    await checkpoint();
  }
  return held;
}

/** Throws unless `asked` masks every secret that `usual` does. Both are readings of a whole file. */
export async function refuseOtherReading(
  scope: Scope,
  { usual, asked }: { usual: Text; asked: Text },
): Promise<void> {
  const secrets = await secretsOf(scope, usual);
  if (secrets.length === 0) return;
  // In units of another width, no secret's bytes spell the secret.
  const isAlike = unitBytes(usual.encoding.name) === unitBytes(asked.encoding.name);
  if (isAlike && holdsAll(await secretsOf(scope, asked), secrets)) return;
  throw uncovering("that reading would uncover a masked secret; read it the usual way");
}

/**
 * Throws unless a changed file still masks the secrets that it `kept`, each at its new place. Were
 * they sought anywhere else, a change could test a guess at one by adding it. Without a `name`,
 * the text is a part of a file.
 */
export async function refuseChangedText(
  scope: Scope,
  { kept, changed, name }: { kept: Hidden[]; changed: Text; name?: string },
): Promise<void> {
  if (kept.length === 0) return;
  const found = await secretsOf(scope, changed);
  let at = 0;
  for (const { start, value } of kept) {
    const end = start + value.length;
    while (at < found.length && found[at].start + found[at].value.length < end) at++;
    const around = found.at(at);
    if (around && around.start <= start && around.value.startsWith(value, start - around.start)) {
      continue;
    }
    throw uncovering(
      "the change would uncover a masked secret; leave the text beside it, or start a new line",
    );
  }
  if (name === undefined) return;
  const format = await identify(changed.source, name);
  const usual = "encoding" in format && { ...changed, encoding: format.encoding };
  const isMasked = usual && unitBytes(usual.encoding.name) === unitBytes(changed.encoding.name) &&
    holdsAll(await secretsOf(scope, usual), found);
  if (isMasked) return;
  throw uncovering(
    "the change would uncover a masked secret, as the file would no longer be read as the same " +
      "kind of text; put the new text in another file",
  );
}

function holdsAll(found: Hidden[], wanted: Hidden[]): boolean {
  const left = Map.groupBy(found, ({ value }) => value);
  return wanted.every(({ value }) => left.get(value)?.pop());
}
