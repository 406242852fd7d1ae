import { formatSize } from "../lib/base/bytes.ts";
import { defineTool } from "../lib/features/tool.ts";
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
  run: (_, { grants, limits }) =>
    [
      ...describeGrants(grants),
      `Limits: ${limits.resultChars} characters and ${formatSize(limits.mediaBytes)} of media ` +
      `in a result, ${limits.callSeconds} s for a call`,
      ...grants.folders.length > 1 ? ["Relative paths start at the first folder"] : [],
    ].join("\n"),
});
