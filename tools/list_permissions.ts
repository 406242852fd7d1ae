import { formatSize } from "../lib/base/bytes.ts";
import { showName } from "../lib/base/show_name.ts";
import { defineTool } from "../lib/features/tool.ts";
import { pathFromUri } from "../lib/files/spelling.ts";
import { describeGrants } from "../lib/policy/describe.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";

export const listPermissions: Feature = defineTool({
  name: "list_permissions",
  title: "List permissions",
  description:
    "Show which folders and hosts are granted, and the limits. Only the person can change them.",
  input: (z) => z.object({}),
  annotations: READS_FILES,
  async run(_, { grants, limits, client, roots }) {
    const isNarrowed = grants.clientRoots && client.abilities.includes("roots");
    const open = isNarrowed && (await roots()).map(({ uri }) => showName(pathFromUri(uri)));
    return [
      ...open
        ? [`Of the folders below, only what lies in these is open: ${open.join(", ") || "none"}`]
        : [],
      ...describeGrants(grants),
      `Limits: ${limits.resultChars} characters and ${formatSize(limits.mediaBytes)} of media ` +
      `in a result, ${limits.callSeconds} s for a call`,
      ...grants.folders.length > 1 ? ["Relative paths start at the first folder"] : [],
    ].join("\n");
  },
});
