import { Failure, quote } from "../../base/failure.ts";
import type { JsonObject } from "../../base/json.ts";
import { type Action, valueOf } from "../call.ts";
import type { ResourceInfo } from "../content.ts";
import type { Exchange } from "../exchange.ts";
import { invalidParams, RpcError } from "../jsonrpc.ts";
import { textAt } from "../members.ts";
import { adaptListing, resourceNotFoundCode } from "../revisions.ts";
import { runAsking, runDirect, type Target } from "../run_handler.ts";
import type { Watcher } from "../subscription.ts";
import { offered, readCursor, writeCursor } from "./lists.ts";

export const MAX_URI_CHARS = 8192;

function uriOf({ params }: Exchange): string {
  const uri = textAt(params, "uri");
  if (uri.length <= MAX_URI_CHARS) return uri;
  throw invalidParams(`Invalid params: uri: it is over ${MAX_URI_CHARS} characters long`);
}

/** Finds who serves a URI. A fixed resource wins over a template. */
function resourceTarget(exchange: Exchange, uri: string, action: Action): Target {
  const { catalog } = exchange.engine;
  const fixed = catalog.find("resource", uri);
  for (const definition of fixed ? [fixed] : catalog.all("template")) {
    const variables = definition.match?.(uri);
    if (variables) return { definition, action, input: { uri, variables } };
  }
  throw new Failure(`Resource not found: ${quote(uri)}`);
}

/** Runs `work`, reporting its failure with the code that the revision has for a missing resource. */
async function aboutResource<T>(
  exchange: Exchange,
  work: (uri: string) => Promise<T>,
): Promise<T> {
  const uri = uriOf(exchange);
  try {
    return await work(uri);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    throw new RpcError(resourceNotFoundCode(exchange.terms.revision), error.message, { uri });
  }
}

export function readResource(exchange: Exchange): Promise<JsonObject> {
  return aboutResource(exchange, async (uri) => ({
    contents: valueOf(await runAsking(exchange, resourceTarget(exchange, uri, "run"))),
  }));
}

/** Lists the fixed resources and what each template lists of its own, a page at a time. */
export async function listResources(exchange: Exchange): Promise<JsonObject> {
  const { pageSize } = exchange.engine;
  const sources = offered(exchange, "resource", "template")
    .filter(({ kind, actions }) => kind === "resource" || actions.list);
  let { index, inner } = readCursor(exchange, sources);
  const resources: object[] = [];
  while (index < sources.length && resources.length < pageSize) {
    const definition = sources[index];
    if (definition.kind === "resource") resources.push(definition.about);
    else {
      const input = { cursor: inner, limit: pageSize - resources.length };
      const outcome = await runDirect(exchange, { definition, action: "list", input });
      // A stateless list cannot ask, so what depends on an answer stays unlisted.
      const page = (outcome.status === "asks" ? { resources: [] } : valueOf(outcome)) as {
        resources: ResourceInfo[];
        nextCursor?: string;
      };
      resources.push(...page.resources);
      inner = page.nextCursor;
      if (inner !== undefined) break;
    }
    index++;
  }
  // Watching costs, so a session hears of changes to the list only once it has looked at it.
  await exchange.session?.subscription.watchList(listWatchers(exchange));
  return {
    resources: resources.map((resource) => adaptListing(exchange.terms.revision, resource)),
    nextCursor: index < sources.length ? writeCursor(exchange, sources[index], inner) : undefined,
  };
}

export async function subscribe(exchange: Exchange): Promise<JsonObject> {
  await aboutResource(
    exchange,
    (uri) => exchange.session!.subscription.watch(uri, resourceWatcher(exchange, uri)),
  );
  return {};
}

export function unsubscribe(exchange: Exchange): JsonObject {
  exchange.session!.subscription.unwatch(uriOf(exchange));
  return {};
}

export function resourceWatcher(exchange: Exchange, uri: string): Watcher {
  return watcherOf(exchange, resourceTarget(exchange, uri, "watch"));
}

export function listWatchers(exchange: Exchange): Watcher[] {
  return offered(exchange, "template").map((definition) =>
    watcherOf(exchange, { definition, action: "watch", input: {} })
  );
}

function watcherOf(exchange: Exchange, target: Target): Watcher {
  return (controller, listener) => runDirect({ ...exchange, controller }, { ...target, listener });
}
