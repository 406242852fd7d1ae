import type { Capability } from "../base/capability.ts";
import type { Policy } from "../policy/policy.ts";
import type { Catalog } from "../protocol/catalog.ts";
import { accessDenial } from "./guards/access.ts";

/** The rules that keep a feature from a caller, whatever is granted. */
const BARS: readonly unknown[] = ["http.tokens", "disabledTools"];

/** For a token that is held to some tools: the capabilities that those have. */
export function usableBy(
  token: string | undefined,
  { policy, catalog }: { policy: Policy; catalog: Catalog },
): Capability[] | undefined {
  if (token === undefined) return undefined;
  if (policy.http.tokens.some(({ name, tools }) => name === token && !tools)) return undefined;
  const allowed = catalog.all()
    .filter((one) => !BARS.includes(accessDenial(one, { policy, token })?.rule));
  return [...new Set(allowed.flatMap(({ needs }) => needs))];
}
