import { once } from "../base/once.ts";
import { pace } from "../base/pace.ts";
import type { BaseContext } from "../features/context.ts";
import { type Files, readableFiles } from "../files/files.ts";
import { Locator } from "../files/locator.ts";
import type { Scope } from "../files/scope.ts";
import { narrowGrants } from "../policy/narrow_grants.ts";
import { type Call, type Outcome, outcomeOf } from "../protocol/call.ts";
import type { Network } from "../web/types.ts";
import type { Web } from "../web/web.ts";
import { Asker } from "./asker.ts";
import type { Environment, Runner } from "./runner.ts";

interface FullContext extends BaseContext {
  changed(): void;
  files?: Files;
  network?: Partial<Network>;
}

/** One promise for all calls, so that writes start in the order in which they came. */
const loadWriting = once(() => import("../files/write/writable_files.ts"));

/** Runs handlers in this thread, each with the handles that it declared and no others. */
export class LocalRunner implements Runner {
  readonly #environment: Environment;
  readonly #startAssistant: Scope["startAssistant"];
  readonly #lifetime = new AbortController();
  #locator: Locator | undefined;
  #web: Web | undefined;

  constructor(environment: Environment, startAssistant?: Scope["startAssistant"]) {
    this.#environment = environment;
    this.#startAssistant = startAssistant;
  }

  async run(call: Call, deadline: number): Promise<Outcome> {
    const { definition, action, input, caller, controller: { signal } } = call;
    const asker = new Asker(call.answers);
    let outcome: Outcome;
    try {
      const context = this.#context(call, { deadline, asker });
      const { needs } = definition;
      if (needs.includes("read") || needs.includes("write")) {
        const narrows = this.#environment.files!.clientRoots &&
          caller.abilities.includes("roots");
        const scope = this.#scope(call, narrows ? await asker.roots() : undefined);
        context.files = needs.includes("write")
          ? (await loadWriting()).writableFiles(scope)
          : readableFiles(scope);
      }
      if (needs.includes("search") || needs.includes("fetch")) {
        const { Web } = await import("../web/web.ts");
        this.#web ??= new Web(this.#environment.web!);
        const { search, fetch } = this.#web.handle({
          signal,
          deadline,
          limits: context.limits,
          callerId: caller.id,
          approve: caller.abilities.includes("elicitation")
            ? (question) => asker.approve(question)
            : undefined,
        });
        context.network = {
          ...needs.includes("search") && { search },
          ...needs.includes("fetch") && { fetch },
        };
      }
      const value = await definition.actions[action](input, context as never);
      outcome = { status: "ok", value };
    } catch (error) {
      outcome = signal.aborted ? { status: "cancelled" } : outcomeOf(error);
    }
    // Whatever a handler made of a missing answer, it has not finished.
    return asker.open ? { status: "asks", questions: asker.open } : outcome;
  }

  retire(): void {
    this.#lifetime.abort();
  }

  #context(
    { caller, usable, controller: { signal }, emit }: Call,
    { deadline, asker }: { deadline: number; asker: Asker },
  ): FullContext {
    const { limits, grants } = this.#environment;
    return {
      signal,
      deadline,
      limits,
      grants: narrowGrants(grants, usable),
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

  #scope({ caller, controller: { signal }, emit }: Call, roots?: { uri: string }[]): Scope {
    const { files, limits, audited } = this.#environment;
    const whole = this.#locator ??= new Locator(files!);
    return {
      locator: roots ? whole.narrow(roots.map(({ uri }) => uri)) : whole,
      limits,
      maskSecrets: files!.maskSecrets,
      state: files!.state,
      client: { id: caller.id, name: caller.token ?? caller.name },
      signal,
      lifetime: this.#lifetime.signal,
      checkpoint: pace(signal),
      startAssistant: this.#startAssistant,
      touch: (path, use) => audited && emit({ type: "file", path, use }),
    };
  }
}
