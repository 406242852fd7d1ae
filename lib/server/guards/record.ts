/** What is kept of a call: its audit records, its metrics and its lines in the server's log. */

import type { Entry } from "../../audit/record.ts";
import type { AuditWriter } from "../../audit/writer.ts";
import { messageOf } from "../../base/failure.ts";
import type { Call, FileUse, Outcome } from "../../protocol/call.ts";
import { maskSecrets } from "../../secrets/find.ts";
import { redact } from "../../secrets/redact.ts";
import type { Log } from "../log.ts";
import type { Metrics } from "../metrics.ts";

export const UNRECORDED: Outcome = {
  status: "failed",
  message: "Cannot serve the call: the audit log cannot be written; the server's log says why",
  rule: "audit",
};

const OUTCOMES: Record<Outcome["status"], Entry["outcome"]> = {
  ok: "ok",
  asks: "asked",
  cancelled: "cancelled",
  failed: "error",
  rejected: "error",
  crashed: "error",
};

/** Returns a function that records an outcome, or the start, and tells whether that worked. */
export function recorder(
  audit: AuditWriter,
  { call, files, started, log }: {
    call: Call;
    /** Filled while the call runs. */
    files: ReadonlyMap<string, FileUse>;
    started: number;
    log: Log;
  },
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
      files: files.size > 0 ? byUse(files) : undefined,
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

export function observe(
  { log, metrics }: { log: Log; metrics: Metrics },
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

function byUse(files: ReadonlyMap<string, FileUse>): Entry["files"] {
  const paths: Entry["files"] = {};
  for (const [path, use] of files) (paths[use] ??= []).push(maskSecrets(path));
  return paths;
}

function ruleOf(outcome: Outcome | undefined): string | undefined {
  return outcome && "rule" in outcome ? outcome.rule : undefined;
}
