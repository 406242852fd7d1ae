import { AuditWriter } from "../audit/writer.ts";
import { detailOf } from "../failure.ts";
import { withContract } from "../features/contract.ts";
import { accessDenial } from "../guard/access.ts";
import { Deadlines } from "../guard/deadline.ts";
import { Gate } from "../guard/gate.ts";
import { Log } from "../guard/log.ts";
import { Metrics } from "../guard/metrics.ts";
import { RateLimiter } from "../guard/rate_limit.ts";
import type { Policy } from "../policy/policy.ts";
import { resolvePolicy } from "../policy/resolve.ts";
import type { Limits, PolicySettings } from "../policy/settings.ts";
import { Catalog, type Definition, type Feature } from "../protocol/catalog.ts";
import type { Call, Host, Outcome, RequestReport } from "../protocol/host.ts";
import { StateSigner } from "../protocol/request_state.ts";
import { ALL_LISTS } from "../protocol/subscribe.ts";
import { inProcessRunner, isolatedRunner, type Runner, sidesOf } from "../sandbox/runner.ts";
import { guardedCall } from "./guarded_call.ts";

export interface EngineOptions {
  info: Host["info"];
  instructions: string | undefined;
  pageSize: number;
  isolate: URL | undefined;
  features: Feature[];
  policy: PolicySettings;
}

/** What stands behind a `Server`: it joins the protocol to the policy, the guards and a runner. */
export class Engine implements Host {
  readonly info: Host["info"];
  readonly instructions: string | undefined;
  readonly pageSize: number;
  readonly catalog: Catalog = new Catalog();
  readonly log: Log = new Log();
  readonly metrics: Metrics = new Metrics();
  readonly rateLimiter: RateLimiter = new RateLimiter();
  readonly gate: Gate = new Gate(1);
  readonly deadlines: Deadlines = new Deadlines();
  readonly #closing = new AbortController();
  readonly closed: AbortSignal = this.#closing.signal;
  policy!: Policy;
  signer!: StateSigner;
  runner!: Runner;
  audit: AuditWriter | undefined;
  readonly #isolate: URL | undefined;
  readonly #watches = new Set<Call>();

  constructor({ info, instructions, pageSize, isolate, features, policy }: EngineOptions) {
    this.info = info;
    this.instructions = instructions;
    this.pageSize = pageSize;
    this.#isolate = isolate;
    for (const feature of features) this.add(feature);
    this.setPolicy(policy);
  }

  get limits(): Limits {
    return this.policy.limits;
  }

  add(feature: Feature): void {
    const definition = withContract(feature);
    if (this.#isolate && sidesOf(feature).length > 1) {
      throw new TypeError(
        `Cannot isolate the ${feature.kind} "${feature.name}": no worker has both files and network; split it in two`,
      );
    }
    this.catalog.add(definition);
  }

  /** Either all of the new policy takes effect, or it throws and none does. */
  setPolicy(settings: PolicySettings): void {
    const { policy, warnings } = resolvePolicy(settings);
    this.audit = policy.audit && new AuditWriter(policy.audit);
    if (this.audit?.rotates === false) {
      const message = "Cannot rotate the audit log: give Deno read and write access to its folder";
      warnings.push({ message });
    }
    const { stateKey } = policy.http;
    if (!this.signer || stateKey !== this.policy.http.stateKey) {
      this.signer = new StateSigner(stateKey);
    }
    this.policy = policy;
    this.log.level = policy.logLevel;
    this.gate.limit = policy.limits.concurrentCalls;
    this.runner?.retire();
    this.runner = this.#isolate ? isolatedRunner(policy, this.#isolate) : inProcessRunner(policy);

    const needed = this.catalog.all().flatMap(({ needs }) => needs);
    for (const { capability, message } of warnings) {
      if (!capability || needed.includes(capability)) this.log.write("warn", "policy", { message });
    }
    // A watch is started again, so that the new policy judges it.
    for (const watch of this.#watches) watch.emit({ type: "lost" });
    for (const list of ALL_LISTS) this.catalog.announce({ list });
  }

  offers(definition: Definition, token: string | undefined): boolean {
    return accessDenial(definition, { policy: this.policy, token }) === undefined;
  }

  invoke(call: Call): Promise<Outcome> {
    const { signal } = call.controller;
    if (call.action === "watch" && !signal.aborted) {
      this.#watches.add(call);
      signal.addEventListener("abort", () => this.#watches.delete(call));
    }
    return guardedCall(this, call);
  }

  congestion(): Promise<void> | undefined {
    return this.gate.congestion();
  }

  reportRequest({ method, milliseconds, errorCode }: RequestReport): void {
    if (!this.log.wants("debug")) return;
    this.log.write("debug", "request", { method, ms: Number(milliseconds.toFixed(3)), errorCode });
  }

  reportError(error: unknown): void {
    this.log.write("error", "internal_error", { detail: detailOf(error) });
  }

  close(): void {
    this.#closing.abort();
    this.runner.retire();
  }
}
