import { z } from "zod";
import type { JsonObject } from "../../base/json.ts";
import { ALL_LISTS } from "../catalog.ts";
import type { Exchange } from "../exchange.ts";
import { parseParams } from "../params.ts";
import { MAX_URIS, type Notify, Subscription } from "../subscription.ts";
import { listWatchers, MAX_URI_CHARS, resourceWatcher } from "./resources.ts";
import { missingTasks } from "./tasks.ts";

const listenParams = z.object({
  notifications: z.object({
    toolsListChanged: z.boolean().optional(),
    resourcesListChanged: z.boolean().optional(),
    promptsListChanged: z.boolean().optional(),
    resourceSubscriptions: z.array(z.string().max(MAX_URI_CHARS)).max(MAX_URIS).optional(),
    taskIds: z.array(z.string()).max(MAX_URIS).optional(),
  }),
});

/** Sends notifications until the client cancels, or the input ends. */
export async function listen(exchange: Exchange): Promise<JsonObject> {
  const { notifications: wanted } = parseParams(listenParams, exchange.params);
  if (wanted.taskIds && !exchange.terms.takesTasks) throw missingTasks("report on tasks");
  const _meta = { "io.modelcontextprotocol/subscriptionId": exchange.id };
  const notify: Notify = (method, params) =>
    exchange.send({ jsonrpc: "2.0", method, params: { ...params, _meta } });

  // Nothing may precede the acknowledgement, which has to wait for the watches to start.
  let early: Parameters<Notify>[] | undefined = [];
  const hold: Notify = (...message) => early ? early.push(message) : notify(...message);
  const end = AbortSignal.any([exchange.controller.signal, exchange.endOfInput]);
  const subscription = new Subscription(exchange.engine.catalog, {
    lists: ALL_LISTS.filter((list) => wanted[`${list}ListChanged`]),
    notify: hold,
  });
  try {
    if (wanted.resourcesListChanged) await subscription.watchList(listWatchers(exchange));
    const uris = wanted.resourceSubscriptions;
    const watches = await Promise.allSettled(
      (uris ?? []).map(async (uri) =>
        await subscription.watch(uri, resourceWatcher(exchange, uri))
      ),
    );
    const resourceSubscriptions = uris?.filter((_, at) => watches[at].status === "fulfilled");
    const taskIds = wanted.taskIds && (await import("../tasks/stateless.ts"))
      .watchTasks(exchange, { ids: wanted.taskIds, notify: hold, signal: end });
    notify("notifications/subscriptions/acknowledged", {
      notifications: { ...wanted, resourceSubscriptions, taskIds },
    });
    for (const message of early) notify(...message);
    early = undefined;

    if (!end.aborted) await new Promise((resolve) => end.addEventListener("abort", resolve));
    return { _meta };
  } finally {
    subscription.close();
  }
}
