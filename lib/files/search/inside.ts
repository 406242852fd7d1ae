/** The text of what an archive or a mail holds, as `read_file` shows it with `member`. */

import { Failure, quote } from "../../base/failure.ts";
import { plural } from "../../base/plural.ts";
import { type DocumentFormat, FORMATS } from "../../formats/documents/table.ts";
import { formatOf, type Item } from "../item.ts";
import { itemFor, membersIn } from "../member.ts";
import { type Reading, readingAs } from "../reading.ts";
import type { Scope } from "../scope.ts";

/** A backup may hold more than all the folder around it, and would hold up each first search. */
const MAX_MEMBERS = 2000;
const MAX_TEXT_BYTES = 16 << 20;

/** These would be unpacked only to be passed over. */
const NO_TEXT =
  /\.(?:jpe?g|png|gif|webp|heic|tiff?|bmp|mp[34]|m4a|mov|wav|class|pyc|so|dll|exe|ttf|otf|woff2?)$/i;

const TOO_MUCH = new Failure("there is too much text before it; read it with member, or unpack it");
const NESTED = new Failure("it holds files itself, and only one level is opened; unpack it");

interface Options {
  holder: Item;
  format: DocumentFormat;
  /** Gets each member that has text and is not denied. */
  take(name: string, reading: Reading): Promise<void>;
}

/** Counts all members, and says which could not be read, if any. Nothing in `gap` is masked. */
export async function readMembers(
  scope: Scope,
  { holder, format, take }: Options,
): Promise<{ count: number; gap?: string }> {
  const { shown, hidden } = await membersIn(scope, holder, format);
  const members = shown.filter(({ name }) => !NO_TEXT.test(name));
  let first: string | undefined;
  let missed = 0;
  let room = MAX_TEXT_BYTES;
  for (const [at, member] of members.entries()) {
    const { name } = member;
    try {
      if (at >= MAX_MEMBERS || room <= 0) throw TOO_MUCH;
      const item = await itemFor(holder, member);
      const own = await formatOf(item);
      if ("mimeType" in own) continue;
      const inner = "document" in own ? FORMATS[own.document] : undefined;
      if (inner?.isArchive) throw NESTED;
      const reading = await readingAs(scope, item, own);
      if ((room -= reading.source.size) < 0) throw TOO_MUCH;
      await take(name, reading);
      if (inner?.memberNoun && (await membersIn(scope, item, inner)).shown.length > 0) throw NESTED;
    } catch (error) {
      scope.signal.throwIfAborted();
      if (!(error instanceof Failure)) throw error;
      first ??= `${quote(name)}: ${error.message}`;
      missed++;
    }
    await scope.checkpoint();
  }
  const gap = first &&
    `${plural(missed, format.memberNoun!)} in it, ${missed > 1 ? "such as " : ""}${first}`;
  return { count: shown.length + hidden, gap };
}
