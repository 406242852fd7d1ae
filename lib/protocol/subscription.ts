import { Failure } from "../base/failure.ts";
import type { JsonObject } from "../base/json.ts";
import { type CallEvent, type Outcome, valueOf } from "./call.ts";
import type { Catalog, Change, ListName } from "./catalog.ts";

export const MAX_URIS = 256;

/** The pause before a lost watch is started again, so that a failing one cannot spin. */
const RESTART_MS = 250;

export type Notify = (method: string, params?: JsonObject) => void;

/** Runs the handler that watches something. It goes on until `controller` aborts. */
export type Watcher = (
  controller: AbortController,
  listener: (event: CallEvent) => void,
) => Promise<Outcome>;

/** The changes that one client wants to hear of: a session's, or one `subscriptions/listen`'s. */
export class Subscription {
  readonly #notify: Notify;
  readonly #stopListening: () => void;
  readonly #uris = new Map<string, AbortController>();
  #listWatch: AbortController | undefined;
  #closed = false;

  constructor(catalog: Catalog, { lists, notify }: { lists: ListName[]; notify: Notify }) {
    this.#notify = notify;
    this.#stopListening = catalog.listen((change) => {
      if ("uri" in change ? this.#uris.has(change.uri) : lists.includes(change.list)) {
        this.#report(change);
      }
    });
  }

  /** Throws a `Failure` if the caller may not read the resource. */
  async watch(uri: string, watcher: Watcher): Promise<void> {
    if (this.#closed || this.#uris.has(uri)) return;
    if (this.#uris.size >= MAX_URIS) {
      throw new Failure(`Cannot subscribe: the limit is ${MAX_URIS}; unsubscribe from one first`);
    }
    const lifetime = new AbortController();
    this.#uris.set(uri, lifetime);
    try {
      await this.#start(watcher, { lifetime: lifetime.signal, change: { uri } });
    } catch (error) {
      this.unwatch(uri);
      throw error;
    }
  }

  unwatch(uri: string): void {
    this.#uris.get(uri)?.abort();
    this.#uris.delete(uri);
  }

  /** Has every template that can do so report changes to its list. */
  async watchList(watchers: Watcher[]): Promise<void> {
    if (this.#closed || this.#listWatch) return;
    const { signal: lifetime } = this.#listWatch = new AbortController();
    const watches = watchers.map((watcher) =>
      this.#start(watcher, { lifetime, change: { list: "resources" } })
    );
    // A list that cannot be watched can still be read.
    await Promise.allSettled(watches);
  }

  close(): void {
    this.#closed = true;
    this.#stopListening();
    this.#listWatch?.abort();
    for (const uri of this.#uris.keys()) this.unwatch(uri);
  }

  async #start(
    watcher: Watcher,
    watch: { lifetime: AbortSignal; change: Change },
  ): Promise<void> {
    const { lifetime, change } = watch;
    if (lifetime.aborted) return;
    const controller = new AbortController();
    lifetime.addEventListener("abort", () => controller.abort(), { signal: controller.signal });
    const listener = ({ type }: CallEvent): void => {
      if (controller.signal.aborted) return;
      if (type === "changed") this.#report(change);
      if (type !== "lost") return;
      controller.abort();
      // A change may be missed in between, so one is reported. A watch now refused just ends.
      setTimeout(() => {
        this.#start(watcher, watch)
          .then(() => lifetime.aborted || this.#report(change), () => {});
      }, RESTART_MS);
    };
    const outcome = await watcher(controller, listener);
    if (outcome.status !== "ok") controller.abort();
    valueOf(outcome);
  }

  #report(change: Change): void {
    if ("uri" in change) this.#notify("notifications/resources/updated", { uri: change.uri });
    else this.#notify(`notifications/${change.list}/list_changed`);
  }
}
