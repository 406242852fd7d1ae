/** The guards, in the order in which a call meets them. */

import type { Entry } from "../audit/record.ts";
import type { AuditWriter } from "../audit/writer.ts";
import { messageOf, quote } from "../failure.ts";
import { accessDenial, governingTool } from "../guard/access.ts";
import type { Deadlines } from "../guard/deadline.ts";
import type { Gate } from "../guard/gate.ts";
import type { Log } from "../guard/log.ts";
import type { Metrics } from "../guard/metrics.ts";
import type { RateLimiter } from "../guard/rate_limit.ts";
import { redact } from "../guard/redact.ts";
import type { Policy } from "../policy/policy.ts";
import type { Call, Outcome } from "../protocol/host.ts";
import { ErrorCode } from "../protocol/jsonrpc.ts";
import { outcomeOf } from "../sandbox/executor.ts";
import type { Runner } from "../sandbox/runner.ts";

/** The policy, and what depends on it, may be replaced while a call waits. */
export interface Guards {
  readonly policy: Policy;
  readonly runner: Runner;
  readonly audit: AuditWriter | undefined;
  readonly rateLimiter: RateLimiter;
  readonly gate: Gate;
  readonly deadlines: Deadlines;
  readonly metrics: Metrics;
  readonly log: Log;
}

const UNRECORDED: Outcome = {
  status: "failed",
  message: "Cannot serve the call: the audit log cannot be written; the server's log says why",
  rule: "audit",
};

export async function guardedCall(guards: Guards, call: Call): Promise<Outcome> {
  const started = performance.now();
  // A call keeps its place until it is recorded, so a slow log slows the client too.
  const turn = guards.gate.enter();
  if (turn) await turn;
  try {
    const { audit, policy, runner } = guards;
    const record = audit && recorder(audit, { call, started, log: guards.log });
    let outcome = refusal(guards, call);
    // What changes a file or leaves the machine cannot be taken back, so it is recorded first.
    if (!outcome && record && call.definition.needs.some((need) => need !== "read")) {
      if (!await record(undefined)) outcome = UNRECORDED;
    }
    outcome ??= call.controller.signal.aborted
      ? { status: "cancelled" }
      : await guards.deadlines.run(
        { seconds: policy.limits.callSeconds, controller: call.controller },
        (deadline) => runChecked(runner, call, deadline),
      );
    if (record && !await record(outcome)) outcome = UNRECORDED;
    observe(guards, { call, outcome, seconds: (performance.now() - started) / 1000 });
    return outcome;
  } finally {
    guards.gate.leave();
  }
}

function refusal({ policy, rateLimiter }: Guards, call: Call): Outcome | undefined {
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

/** Arguments are checked in this thread, so bad ones never reach a worker. */
function runChecked(runner: Runner, call: Call, deadline: number): Promise<Outcome> {
  const { definition, action, input } = call;
  try {
    const checked = action === "run" && definition.check?.(input);
    return runner.run(checked ? { ...call, input: checked } : call, deadline);
  } catch (error) {
    return Promise.resolve(outcomeOf(error));
  }
}

function ruleOf(outcome: Outcome | undefined): string | undefined {
  return outcome && "rule" in outcome ? outcome.rule : undefined;
}

const OUTCOMES: Record<Outcome["status"], Entry["outcome"]> = {
  ok: "ok",
  asks: "asked",
  cancelled: "cancelled",
  failed: "error",
  rejected: "error",
  crashed: "error",
};

/** Returns a function that records an outcome, or the start, and tells whether that worked. */
function recorder(
  audit: AuditWriter,
  { call, started, log }: { call: Call; started: number; log: Log },
): (outcome: Outcome | undefined) => Promise<boolean> {
  const { definition: { kind, name, needs }, caller, action } = call;
  const id = crypto.randomUUID().slice(-12);
  const about = {
    id,
    client: redact(caller.name) as string,
    token: caller.token,
    kind,
    name,
    action,
  };
  return (outcome) => {
    const rule = ruleOf(outcome);
    return audit.append({
      ...about,
      arguments: redact(call.input),
      decision: rule ? "deny" : "allow",
      rule: rule ?? (needs.length > 0 ? `${needs.join(" and ")} grant` : "no grant needed"),
      outcome: rule ? "refused" : outcome ? OUTCOMES[outcome.status] : "started",
      durationMs: Number((performance.now() - started).toFixed(3)),
    }).then(() => true, (error) => {
      log.write("error", "audit_failed", { message: messageOf(error) });
      return false;
    });
  };
}

function observe(
  { log, metrics }: Guards,
  { call, outcome, seconds }: { call: Call; outcome: Outcome; seconds: number },
): void {
  const { definition: { name }, caller, input } = call;
  const rule = ruleOf(outcome);
  const failed = OUTCOMES[outcome.status] === "error";
  metrics.record(name, { seconds, failed, refused: rule !== undefined });
  if (outcome.status === "crashed") {
    log.write("error", "internal_error", { name, detail: outcome.detail });
  } else if (rule && log.wants("info")) {
    const { name: client, token } = caller;
    log.write("info", "refused", { name, rule, client, token, arguments: redact(input) });
  }
}
