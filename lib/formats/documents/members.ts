/** The files inside an archive or a mail. */

import { formatSize } from "../../base/bytes.ts";
import { plural } from "../../base/plural.ts";
import { showName } from "../../base/show_name.ts";
import type { Source } from "../source.ts";
import type { Budget } from "./budget.ts";
import type { Member, Reader } from "./reader.ts";

export interface Members {
  /** Those that may be seen. No two have the same name. */
  shown: Member[];
  hidden: number;
}

export async function membersOf(
  reader: Reader,
  source: Source,
  { budget, isHidden }: { budget: Budget; isHidden?: (name: string) => boolean },
): Promise<Members> {
  const all = await reader.members?.(source, budget) ?? [];
  const shown: Member[] = [];
  const uses = new Map<string, number>();
  for (const member of all) {
    await budget.checkpoint();
    if (isHidden?.(member.name)) continue;
    let { name } = member;
    while (uses.has(name)) {
      uses.set(member.name, uses.get(member.name)! + 1);
      name = member.name.replace(/(?:\.[^./]+)?$/, ` (${uses.get(member.name)})$&`);
    }
    uses.set(name, 1);
    shown.push({ ...member, name });
  }
  return { shown, hidden: all.length - shown.length };
}

/** A line that counts the members, and then a line for each. */
export function listMembers(
  { shown, hidden }: Members,
  { noun, hint, budget }: { noun: string; hint?: string; budget: Budget },
): string {
  const heading = plural(shown.length, noun) +
    (hidden > 0 ? `, and ${hidden} that deny rules hide` : "") +
    (hint && shown.length > 0 ? `; ${hint}` : "");
  const lines = shown.map(({ name, size, remark }) => {
    const details = [size !== undefined && formatSize(size), remark].filter(Boolean).join(", ");
    return budget.text(`${showName(name)} (${details})`);
  });
  return [`[${heading}]`, ...lines].join("\n");
}
