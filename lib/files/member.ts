import { Failure, quote } from "../base/failure.ts";
import { sep } from "../base/path.ts";
import { unquoteNames } from "../base/show_name.ts";
import { Budget } from "../formats/documents/budget.ts";
import { type Members, membersOf } from "../formats/documents/members.ts";
import type { Member } from "../formats/documents/reader.ts";
import { type DocumentFormat, FORMATS } from "../formats/documents/table.ts";
import { bytesSource } from "../formats/source.ts";
import { maskSecrets } from "../secrets/find.ts";
import { formatOf, type Item, remember } from "./item.ts";
import { refuse } from "./locator.ts";
import { memberRules } from "./member_rules.ts";
import { checkWholeSize } from "./reading.ts";
import type { Scope } from "./scope.ts";

/** One entry of an archive, or one attachment of a mail, by the name that its listing shows. */
export async function openMember(scope: Scope, holder: Item, given: string): Promise<Item> {
  const format = await holdingFormat(holder);
  if (!format) throw new Failure("it is neither a zip archive nor a mail; leave out member");
  const rules = memberRules(scope, holder);
  const wanted = unquoteNames(given);
  // The name is judged first, so that a refusal says nothing of what exists.
  refuse(rules.denial(wanted));
  const what = JSON.stringify([wanted, scope.limits.documentBytes, scope.maskSecrets, rules.key]);
  const item = await remember(holder, {
    what: `member ${what}`,
    async make(): Promise<Item> {
      const { shown } = await membersIn(scope, holder, format);
      const item = await itemFor(holder, find(scope, shown, wanted));
      return { ...item, version: holder.version && `${holder.version} ${what}` };
    },
    weigh: ({ source }) => source.size,
  });
  if ((await holdingFormat(item))?.isArchive) {
    throw new Failure("that member is an archive itself, and only one level is opened; unpack it");
  }
  return item;
}

/** The item's format, if that is one with members. */
export async function holdingFormat(item: Item): Promise<DocumentFormat | undefined> {
  const format = await formatOf(item);
  const own = "document" in format ? FORMATS[format.document] : undefined;
  return own?.memberNoun ? own : undefined;
}

export async function membersIn(
  scope: Scope,
  holder: Item,
  format: DocumentFormat,
): Promise<Members> {
  if (!format.isArchive) checkWholeSize(scope, holder.source);
  const budget = new Budget({ maxBytes: scope.limits.documentBytes, checkpoint: scope.checkpoint });
  const { isHidden } = memberRules(scope, holder);
  return await membersOf(await format.load(), holder.source, { budget, isHidden });
}

export async function itemFor(holder: Item, member: Member): Promise<Item> {
  const path = `${holder.path}${sep}${member.name}`;
  const bytes = await member.bytes().catch((error) => {
    // The cause may name the member.
    throw error instanceof Failure ? new Failure(maskSecrets(error.message), error) : error;
  });
  return { source: bytesSource(bytes), path, isMember: true };
}

/** Names are compared as they are shown, or a guess at a secret in one could be tested. */
function find(scope: Scope, members: Member[], wanted: string): Member {
  const names = members.map(({ name }) => scope.maskSecrets ? maskSecrets(name) : name);
  const loosely = (name: string): string =>
    name.normalize().toLowerCase().replaceAll("\\", "/").replace(/^\.?\//, "");
  const exact = names.indexOf(wanted);
  if (exact >= 0) return members[exact];
  const loose = loosely(wanted);
  const at = names.findIndex((name) => loosely(name) === loose);
  if (at >= 0) return members[at];
  if (names.some((name) => loosely(name).startsWith(loose.replace(/\/?$/, "/")))) {
    throw new Failure(`${quote(wanted)} is a folder in it; leave out member to list its files`);
  }
  const near = names.find((name) => loosely(name).endsWith(`/${loose}`));
  throw new Failure(
    `it holds no ${quote(wanted)}; ` +
      (near ? `did you mean ${quote(near)}?` : "leave out member to list what it holds"),
  );
}
