import { Failure, quote } from "../base/failure.ts";
import { sep } from "../base/path.ts";
import { unquoteNames } from "../base/show_name.ts";
import { Budget } from "../formats/documents/budget.ts";
import { type Members, membersOf } from "../formats/documents/members.ts";
import type { Member } from "../formats/documents/reader.ts";
import { loadReader } from "../formats/documents/readers.ts";
import { type DocumentFormat, FORMATS } from "../formats/documents/table.ts";
import { bytesSource } from "../formats/source.ts";
import { maskSecrets } from "../secrets/find.ts";
import { formatOf, type Item, remember } from "./item.ts";
import { refuse } from "./locator.ts";
import { memberRules } from "./member_rules.ts";
import { checkWholeSize } from "./reading.ts";
import type { Scope } from "./scope.ts";

/** What a member takes in memory while it is only listed. */
const MEMBER_BYTES = 600;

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
      const member = find(await byName(scope, holder, format), wanted);
      const later = { source: holder.source, budget: budgetOf(scope) };
      const item = await itemFor(holder, { ...member, bytes: () => member.bytes(later) });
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
  const { isHidden } = memberRules(scope, holder);
  return await membersOf(await loadReader(format), holder.source, {
    budget: budgetOf(scope),
    isHidden,
  });
}

function budgetOf({ limits, checkpoint }: Scope): Budget {
  return new Budget({ maxBytes: limits.documentBytes, checkpoint });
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
function byName(scope: Scope, holder: Item, format: DocumentFormat): Promise<Map<string, Member>> {
  const { limits, maskSecrets: masks, checkpoint } = scope;
  // Were an archive listed for each member, reading them all would take the square of their number.
  return remember(format.isArchive ? holder : {}, {
    what: `members ${limits.documentBytes} ${masks} ${memberRules(scope, holder).key}`,
    async make(): Promise<Map<string, Member>> {
      const members = new Map<string, Member>();
      for (const member of (await membersIn(scope, holder, format)).shown) {
        const name = masks ? maskSecrets(member.name) : member.name;
        if (!members.has(name)) members.set(name, member);
        await checkpoint();
      }
      return members;
    },
    weigh: ({ size }) => size * MEMBER_BYTES,
  });
}

function find(members: Map<string, Member>, wanted: string): Member {
  const exact = members.get(wanted);
  if (exact) return exact;
  const loosely = (name: string): string =>
    name.normalize().toLowerCase().replaceAll("\\", "/").replace(/^\.?\//, "");
  const [names, loose] = [[...members.keys()], loosely(wanted)];
  const alike = names.find((name) => loosely(name) === loose);
  if (alike !== undefined) return members.get(alike)!;
  if (names.some((name) => loosely(name).startsWith(loose.replace(/\/?$/, "/")))) {
    throw new Failure(`${quote(wanted)} is a folder in it; leave out member to list its files`);
  }
  const near = names.find((name) => loosely(name).endsWith(`/${loose}`));
  throw new Failure(
    `it holds no ${quote(wanted)}; ` +
      (near ? `did you mean ${quote(near)}?` : "leave out member to list what it holds"),
  );
}
