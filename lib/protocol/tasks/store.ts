import { quote } from "../../base/failure.ts";
import type { Definition } from "../definition.ts";
import type { Engine } from "../engine.ts";
import type { Exchange } from "../exchange.ts";
import { ErrorCode, invalidParams, RpcError } from "../jsonrpc.ts";
import { Task } from "./task.ts";

/** The longest that a task is kept, from its creation. */
export const MAX_LIFE_MS = 60 * 60_000;

/** Both are for each token, so that opening more sessions buys no more tasks. */
export const MAX_RUNNING = 16;
export const MAX_KEPT = 64;

interface Entry {
  task: Task;
  owner: string;
  token: string | undefined;
  definition: Definition;
  grantsVersion: number;
  release(): void;
}

const stores = new WeakMap<Engine, TaskStore>();

export function tasksOf({ engine }: Exchange): TaskStore {
  if (!stores.has(engine)) stores.set(engine, new TaskStore(engine));
  return stores.get(engine)!;
}

/** The tasks of a server, oldest first. Each can be reached by its own caller alone. */
export class TaskStore {
  readonly #engine: Engine;
  readonly #entries = new Map<string, Entry>();

  constructor(engine: Engine) {
    this.#engine = engine;
    // A new policy announces itself as a change to the lists.
    engine.catalog.listen((change) => "list" in change && this.#review());
  }

  /** Why the caller can have no further task now, if it cannot. */
  refusal({ terms }: Exchange): RpcError | undefined {
    const held = this.#heldBy(terms.caller.token);
    const cause = held.filter(({ answer }) => !answer).length >= MAX_RUNNING
      ? `${MAX_RUNNING} are running; wait for one, or cancel one`
      : held.filter(({ isCollected }) => !isCollected).length >= MAX_KEPT
      ? `${MAX_KEPT} have not been asked for their results; fetch those first`
      : undefined;
    return cause ? new RpcError(ErrorCode.rateLimited, `Cannot start a task: ${cause}`) : undefined;
  }

  /** Adds a task, which `refusal` has allowed. It ends with its caller, or after `lifeMs`. */
  create(
    exchange: Exchange,
    { definition, lifeMs = MAX_LIFE_MS }: { definition: Definition; lifeMs?: number },
  ): Task {
    const { terms: { caller: { token } }, callerGone } = exchange;
    const held = this.#heldBy(token);
    if (held.length >= MAX_KEPT) this.drop(held.find(({ isCollected }) => isCollected)!);

    const task = new Task(Math.min(Math.ceil(lifeMs), MAX_LIFE_MS));
    const expire = (): void => this.drop(task);
    const timer = setTimeout(expire, task.lifeMs);
    Deno.unrefTimer(timer);
    callerGone.addEventListener("abort", expire);
    this.#entries.set(task.id, {
      task,
      owner: ownerOf(exchange),
      token,
      definition,
      grantsVersion: this.#engine.grantsVersion,
      release(): void {
        clearTimeout(timer);
        callerGone.removeEventListener("abort", expire);
      },
    });
    if (callerGone.aborted) expire();
    return task;
  }

  own(exchange: Exchange): Task[] {
    const owner = ownerOf(exchange);
    return [...this.#entries.values()].filter((one) => one.owner === owner).map(({ task }) => task);
  }

  /** The task that a request names. Another caller's is as unknown as one that never was. */
  named(exchange: Exchange): Task {
    const { taskId } = exchange.params;
    if (typeof taskId !== "string") {
      throw invalidParams('Invalid params: "taskId" must be a string');
    }
    const entry = this.#entries.get(taskId);
    if (entry?.owner === ownerOf(exchange)) return entry.task;
    throw invalidParams(
      `Unknown task ${quote(taskId)}: it has expired, or was never yours; call the tool again`,
    );
  }

  drop(task: Task): void {
    this.#entries.get(task.id)?.release();
    this.#entries.delete(task.id);
    task.cancel("The task has expired; call the tool again");
  }

  #heldBy(token: string | undefined): Task[] {
    return [...this.#entries.values()].filter((one) => one.token === token).map(({ task }) => task);
  }

  /** A task must not go on using, or hand over later, what its caller is no longer granted. */
  #review(): void {
    for (const entry of this.#entries.values()) {
      const { task, definition, token, grantsVersion } = entry;
      const isStale = definition.needs.length > 0 && grantsVersion !== this.#engine.grantsVersion;
      if (!isStale && this.#engine.offers(definition, token)) continue;
      if (task.answer && "result" in task.answer) this.drop(task);
      const message = "Cannot finish the task: the policy has changed; call the tool again";
      task.end("failed", { error: { code: ErrorCode.invalidParams, message } });
    }
  }
}

/** The revisions disagree on what a status means, so a task stays in the one that made it. */
function ownerOf({ terms }: Exchange): string {
  return `${terms.revision} ${terms.caller.id}`;
}
