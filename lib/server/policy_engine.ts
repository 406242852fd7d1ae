import { AuditWriter } from "../audit/writer.ts";
import { detailOf } from "../base/failure.ts";
import type { JsonObject } from "../base/json.ts";
import { narrowGrants } from "../policy/narrow_grants.ts";
import { type Grants, grantsOf, type Policy } from "../policy/policy.ts";
import { resolvePolicy } from "../policy/resolve.ts";
import type { Limits, PolicySettings } from "../policy/settings.ts";
import { type Call, type FileUse, type Outcome, outcomeOf } from "../protocol/call.ts";
import { ALL_LISTS, Catalog } from "../protocol/catalog.ts";
import type { Contracts } from "../protocol/contract.ts";
import { type Definition, definitionOf, type Feature } from "../protocol/definition.ts";
import type { Engine, RequestReport } from "../protocol/engine.ts";
import { StateSigner } from "../protocol/request_state.ts";
import { isolatedRunner, sidesOf } from "../sandbox/isolated_runner.ts";
import { LocalRunner } from "../sandbox/local_runner.ts";
import { environmentOf, type Runner } from "../sandbox/runner.ts";
import { accessDenial } from "./guards/access.ts";
import { Deadlines, secondsFor } from "./guards/deadline.ts";
import { Gate } from "./guards/gate.ts";
import { RateLimiter } from "./guards/rate_limit.ts";
import { observe, recorder, UNRECORDED } from "./guards/record.ts";
import { refusal } from "./guards/refusal.ts";
import { Log } from "./log.ts";
import { Metrics } from "./metrics.ts";
import { usableBy } from "./usable.ts";

export interface EngineOptions {
  info: Engine["info"];
  instructions(access: { grants: Grants; tools: string[] }): string | undefined;
  pageSize: number;
  isolate: URL | undefined;
  /** The module of a search's second thread, which only the executable has. */
  assistant: URL | undefined;
  features: Feature[];
  policy: PolicySettings;
  contracts: Contracts;
}

/** The engine of a `Server`: it joins the protocol to the policy, the guards and a runner. */
export class PolicyEngine implements Engine {
  readonly info: Engine["info"];
  readonly pageSize: number;
  readonly contracts: Contracts;
  readonly catalog: Catalog = new Catalog();
  readonly log: Log = new Log();
  readonly metrics: Metrics = new Metrics();
  readonly #rateLimiter = new RateLimiter();
  readonly #gate = new Gate(1);
  readonly #deadlines = new Deadlines();
  readonly #closing = new AbortController();
  readonly closed: AbortSignal = this.#closing.signal;
  grantsVersion = 0;
  policy!: Policy;
  signer!: StateSigner;
  #runner!: Runner;
  #audit: AuditWriter | undefined;
  readonly #isolate: URL | undefined;
  readonly #assistant: URL | undefined;
  readonly #instructions: EngineOptions["instructions"];
  readonly #watches = new Set<Call>();

  constructor(options: EngineOptions) {
    const { info, instructions, pageSize, contracts, isolate, features, policy } = options;
    this.contracts = contracts;
    this.info = info;
    this.#instructions = instructions;
    this.pageSize = pageSize;
    this.#isolate = isolate;
    this.#assistant = options.assistant;
    for (const feature of features) this.add(feature);
    this.setPolicy(policy);
  }

  get limits(): Limits {
    return this.policy.limits;
  }

  add(feature: Feature): void {
    const definition = definitionOf(feature);
    this.contracts.admit(definition);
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
    this.#audit = policy.audit && new AuditWriter(policy.audit);
    if (this.#audit?.rotates === false) {
      const message = "Cannot rotate the audit log: give Deno read and write access to its folder";
      warnings.push({ message });
    }
    const { stateKey } = policy.http;
    if (!this.signer || stateKey !== this.policy.http.stateKey) {
      this.signer = new StateSigner(stateKey);
    }
    const granted = (one: Policy): string => JSON.stringify([one.files, grantsOf(one)]);
    if (this.policy && granted(policy) !== granted(this.policy)) this.grantsVersion++;
    this.policy = policy;
    this.log.level = policy.logLevel;
    this.#gate.limit = policy.limits.concurrentCalls;
    this.#runner?.retire();
    const environment = environmentOf(policy);
    this.#runner = this.#isolate
      ? isolatedRunner(environment, { module: this.#isolate, assistant: this.#assistant })
      : new LocalRunner(environment);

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

  instructionsFor(token: string | undefined): string | undefined {
    const grants = narrowGrants(grantsOf(this.policy), usableBy(token, this));
    const tools = this.catalog.all("tool").filter((one) => this.offers(one, token));
    return this.#instructions({ grants, tools: tools.map(({ name }) => name) });
  }

  /** The guards, in the order in which a call meets them. */
  async run(call: Call): Promise<Outcome> {
    const { definition, controller } = call;
    const started = performance.now();
    if (call.action === "watch" && !controller.signal.aborted) {
      this.#watches.add(call);
      controller.signal.addEventListener("abort", () => this.#watches.delete(call));
    }
    // A call keeps its place until it is recorded, so a slow log slows the client too.
    const turn = this.#gate.enter();
    if (turn) await turn;
    try {
      // These are read only now, as the policy may have been replaced during the wait.
      const { policy } = this;
      const runner = this.#runner;
      const audit = this.#audit;
      call.usable = usableBy(call.caller.token, this);
      const noting = audit && notingFiles(call);
      const record = audit && recorder(audit, { ...noting!, started, log: this.log });
      let outcome = refusal(call, { policy, rateLimiter: this.#rateLimiter });
      // What changes a file or leaves the machine is recorded before it can happen.
      if (!outcome && record && definition.needs.some((need) => need !== "read")) {
        if (!await record(undefined)) outcome = UNRECORDED;
      }
      outcome ??= controller.signal.aborted ? { status: "cancelled" } : await this.#deadlines.run(
        { seconds: secondsFor(call, policy.limits), controller },
        (deadline) => this.#runChecked(noting?.call ?? call, { runner, deadline }),
      );
      if (record && !await record(outcome)) outcome = UNRECORDED;
      observe(this, { call, outcome, seconds: (performance.now() - started) / 1000 });
      return outcome;
    } finally {
      this.#gate.leave();
    }
  }

  /** Arguments are checked in this thread, so bad ones never reach a worker. */
  #runChecked(
    call: Call,
    { runner, deadline }: { runner: Runner; deadline: number },
  ): Promise<Outcome> {
    if (call.action !== "run") return runner.run(call, deadline);
    const run = (input: JsonObject): Promise<Outcome> =>
      call.controller.signal.aborted
        ? Promise.resolve({ status: "cancelled" })
        : runner.run({ ...call, input }, deadline);
    try {
      const checked = this.contracts.check(call.definition, call.input);
      return checked instanceof Promise ? checked.then(run, outcomeOf) : run(checked);
    } catch (error) {
      return Promise.resolve(outcomeOf(error));
    }
  }

  congestion(): Promise<void> | undefined {
    return this.#gate.congestion();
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
    this.#runner.retire();
  }
}

/** The same call, which gathers the files that its runner reports. */
function notingFiles(call: Call): { call: Call; files: Map<string, FileUse> } {
  const files = new Map<string, FileUse>();
  const emit: Call["emit"] = (event) => {
    if (event.type !== "file") call.emit(event);
    else if (files.get(event.path) !== "changed") files.set(event.path, event.use);
  };
  return { call: { ...call, emit }, files };
}
