import { detailOf, Failure } from "../failure.ts";
import type { BaseContext } from "../features/context.ts";
import { once } from "../once.ts";
import type { FilePolicy, Grants, WebPolicy } from "../policy/policy.ts";
import type { Limits } from "../policy/settings.ts";
import type { Definition } from "../protocol/catalog.ts";
import type { Call, CallEvent, Outcome } from "../protocol/host.ts";
import { RpcError } from "../protocol/jsonrpc.ts";
import { Asker } from "./asker.ts";
import { readableFiles } from "./files/files.ts";
import { Locator } from "./files/locator.ts";
import type { Scope } from "./files/scope.ts";
import type { Files } from "./files/types.ts";
import type { Network } from "./network/types.ts";
import type { Web } from "./network/web.ts";
import { pace } from "./pace.ts";

/** The part of the policy that handlers run under. A worker gets only the section that it needs. */
export interface Environment {
  files?: FilePolicy;
  web?: WebPolicy;
  limits: Limits;
  grants: Grants;
}

/** The part of a call that is plain data. */
export type Job = Pick<Call, "action" | "input" | "caller" | "answers"> & { deadline: number };

/** How a running handler and its caller reach each other. */
export interface Line {
  signal: AbortSignal;
  emit(event: CallEvent): void;
}

export type Handlers = Pick<Definition, "needs" | "actions">;

interface FullContext extends BaseContext {
  changed(): void;
  files?: Files;
  network?: Partial<Network>;
}

/** One promise for all calls, so that writes start in the order in which they came. */
const loadWriting = once(() => import("./files/writable_files.ts"));

/** Runs handlers in this thread, each with the handles that it declared and no others. */
export class Executor {
  readonly #environment: Environment;
  #locator: Locator | undefined;
  #web: Web | undefined;

  constructor(environment: Environment) {
    this.#environment = environment;
  }

  /** Never rejects. */
  async run(definition: Handlers, job: Job, line: Line): Promise<Outcome> {
    const asker = new Asker(job.answers);
    let outcome: Outcome;
    try {
      const context = this.#context(job, { line, asker });
      const { needs } = definition;
      if (needs.includes("read") || needs.includes("write")) {
        const narrows = this.#environment.files!.clientRoots &&
          job.caller.abilities.includes("roots");
        const scope = this.#scope(line.signal, narrows ? await asker.roots() : undefined);
        context.files = needs.includes("write")
          ? (await loadWriting()).writableFiles(scope)
          : readableFiles(scope);
      }
      if (needs.includes("search") || needs.includes("fetch")) {
        const { Web } = await import("./network/web.ts");
        this.#web ??= new Web(this.#environment.web!);
        const { search, fetch } = this.#web.handle({ ...context, callerId: job.caller.id });
        context.network = {
          ...needs.includes("search") && { search },
          ...needs.includes("fetch") && { fetch },
        };
      }
      const value = await definition.actions[job.action](job.input, context as never);
      outcome = { status: "ok", value };
    } catch (error) {
      outcome = line.signal.aborted ? { status: "cancelled" } : outcomeOf(error);
    }
    // Whatever a handler made of a missing answer, it has not finished.
    return asker.open ? { status: "asks", questions: asker.open } : outcome;
  }

  #context({ caller, deadline }: Job, { line, asker }: { line: Line; asker: Asker }): FullContext {
    const { limits, grants } = this.#environment;
    const { signal, emit } = line;
    return {
      signal,
      deadline,
      limits,
      grants,
      client: { name: caller.name, abilities: caller.abilities },
      progress: (progress, options) => emit({ type: "progress", progress, ...options }),
      // Data that JSON cannot hold must fail here, in the handler, and not in the transport.
      log: (level, data) =>
        emit({ type: "log", level, data: JSON.parse(JSON.stringify(data ?? null)) }),
      changed: () => emit({ type: "changed" }),
      elicit: (question) => asker.elicit(question) as Promise<never>,
      sample: (request) => asker.sample(request),
      roots: () => asker.roots(),
    };
  }

  #scope(signal: AbortSignal, roots: { uri: string }[] | undefined): Scope {
    const { files, limits } = this.#environment;
    const whole = this.#locator ??= new Locator(files!);
    const locator = roots ? whole.narrow(roots.map(({ uri }) => uri)) : whole;
    return { locator, limits, maskSecrets: files!.maskSecrets, signal, checkpoint: pace(signal) };
  }
}

export function outcomeOf(error: unknown): Outcome {
  if (error instanceof Failure) {
    return { status: "failed", message: error.message, rule: error.rule };
  }
  if (error instanceof RpcError) {
    const { code, message, data } = error;
    return { status: "rejected", error: { code, message, data } };
  }
  return { status: "crashed", detail: detailOf(error) };
}
