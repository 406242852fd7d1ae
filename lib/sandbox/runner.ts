import { type FilePolicy, type Grants, grantsOf, type Policy } from "../policy/policy.ts";
import type { Limits } from "../policy/settings.ts";
import type { WebPolicy } from "../policy/web_policy.ts";
import type { Call, Outcome } from "../protocol/call.ts";

/** Where handlers run. A runner serves one policy; a new policy gets a new runner. */
export interface Runner {
  /** Never rejects. `deadline` is when the handler should return what it has. */
  run(call: Call, deadline: number): Promise<Outcome>;
  /** Lets running calls finish, then frees what it holds. */
  retire(): void;
}

/** The part of the policy that handlers run under. A worker gets only the section that it needs. */
export interface Environment {
  files?: FilePolicy;
  web?: WebPolicy;
  limits: Limits;
  grants: Grants;
  /** Whether to report the files that a call uses. */
  audited?: boolean;
}

export function environmentOf(policy: Policy): Environment & Pick<Policy, "files" | "web"> {
  const { files, web, limits, audit } = policy;
  return { files, web, limits, grants: grantsOf(policy), audited: audit !== undefined };
}
