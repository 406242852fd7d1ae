import { trashFile } from "../../../tools/trash_file.ts";
import { undoChange } from "../../../tools/undo_change.ts";
import type { Verdict } from "../../policy/path_rules.ts";
import { missingGrant, NO_HISTORY, NO_TRASH, type Policy } from "../../policy/policy.ts";
import { type Definition, definitionOf } from "../../protocol/definition.ts";

/** The tool whose rights and rate limit a feature has: its own, or the one that it follows. */
export function governingTool({ name, follows }: Definition): string {
  return follows ?? name;
}

/** Why the holder of a token may not use a feature. Over stdio there is no token. */
export function accessDenial(
  definition: Definition,
  { policy, token }: { policy: Policy; token: string | undefined },
): Verdict | undefined {
  const tool = governingTool(definition);
  if (token !== undefined) {
    const holder = policy.http.tokens.find(({ name }) => name === token);
    if (!holder || holder.tools?.includes(tool) === false) {
      return { rule: "http.tokens", cause: `this token may not use ${tool}; ask for one that may` };
    }
  }
  const disabled = policy.disabledTools.find((name) => name === tool || name === definition.name);
  if (disabled !== undefined) {
    return { rule: "disabledTools", cause: `the policy lists ${disabled} in disabledTools` };
  }
  for (const need of definition.needs) {
    const cause = missingGrant(policy, need);
    if (cause) return { rule: `no ${need} grant`, cause };
  }
  const isTrash = definition === definitionOf(trashFile);
  if (isTrash && !policy.files.trash) return NO_TRASH;
  if ((isTrash || definition === definitionOf(undoChange)) && !policy.files.state?.undo) {
    return NO_HISTORY;
  }
}
