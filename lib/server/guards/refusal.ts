import { quote } from "../../base/failure.ts";
import type { Policy } from "../../policy/policy.ts";
import type { Call, Outcome } from "../../protocol/call.ts";
import { ErrorCode } from "../../protocol/jsonrpc.ts";
import { accessDenial, governingTool } from "./access.ts";
import type { RateLimiter } from "./rate_limit.ts";

/** The outcome of a call that its caller may not make, or not now. */
export function refusal(
  call: Call,
  { policy, rateLimiter }: { policy: Policy; rateLimiter: RateLimiter },
): Outcome | undefined {
  const { definition, caller } = call;
  const denial = accessDenial(definition, { policy, token: caller.token });
  if (denial) {
    const message = `Cannot use the ${definition.kind} ${quote(definition.name)}: ${denial.cause}`;
    return {
      status: "rejected",
      error: { code: ErrorCode.invalidParams, message },
      rule: denial.rule,
    };
  }
  const throttle = rateLimiter.admit(governingTool(definition), policy.rateLimits);
  if (!throttle) return undefined;
  const { rule, limit, waitMs } = throttle;
  const message = `Rate limit exceeded: ${rule} allows ${limit} calls a minute; ` +
    `try again in ${Math.ceil(waitMs / 1000)} s`;
  const error = { code: ErrorCode.rateLimited, message, data: { retryAfterMs: waitMs, limit } };
  return { status: "rejected", error, rule };
}
