/** The methods that run a tool, a prompt, a completion or a custom method. */

import { z } from "zod";
import { Failure, quote } from "../failure.ts";
import { once } from "../once.ts";
import type { Definition, Feature } from "./catalog.ts";
import type { ChatMessage, ToolResult } from "./content.ts";
import type { Exchange } from "./exchange.ts";
import { type Task, valueOf } from "./invoke.ts";
import {
  ErrorCode,
  INTERNAL_ERROR,
  invalidParams,
  isObject,
  type JsonObject,
  RpcError,
} from "./jsonrpc.ts";
import { parseParams } from "./params.ts";
import { adaptContent, adaptToolResult } from "./revisions.ts";
import { runAsking, runDirect } from "./rounds.ts";

/** The most values that the specification allows in one completion. */
const MAX_COMPLETIONS = 100;

const completeParams = once(() =>
  z.object({
    ref: z.discriminatedUnion("type", [
      z.object({ type: z.literal("ref/prompt"), name: z.string() }),
      z.object({ type: z.literal("ref/resource"), uri: z.string() }),
    ]),
    argument: z.object({ name: z.string(), value: z.string() }),
    context: z.object({ arguments: z.record(z.string(), z.string()).optional() }).optional(),
  })
);

export async function callTool(exchange: Exchange): Promise<JsonObject> {
  const task = namedTask(exchange, "tool");
  try {
    const outcome = await runAsking(exchange, task);
    if (outcome.status === "crashed") throw new Failure(outcome.message ?? INTERNAL_ERROR);
    return adaptToolResult(exchange.terms.revision, valueOf(outcome) as ToolResult);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // As a result, the failure reaches the model, which can then correct itself.
    return { content: [{ type: "text", text: error.message }], isError: true };
  }
}

export async function getPrompt(exchange: Exchange): Promise<JsonObject> {
  const task = namedTask(exchange, "prompt");
  const messages = valueOf(await runAsking(exchange, task)) as ChatMessage[];
  return {
    description: task.definition.listing().description,
    messages: messages.map(({ role, content }) => ({
      role,
      content: adaptContent(exchange.terms.revision, content),
    })),
  };
}

export async function complete(exchange: Exchange): Promise<JsonObject> {
  const { ref, argument, context } = parseParams(completeParams(), exchange.params);
  const definition = ref.type === "ref/prompt"
    ? find(exchange, "prompt", ref.name)
    : exchange.host.catalog.find("resource", ref.uri) ?? find(exchange, "template", ref.uri);
  let values: string[] = [];
  if (definition.actions.complete) {
    const input = { ...argument, others: context?.arguments ?? {} };
    const outcome = await runDirect(exchange, { definition, action: "complete", input });
    // A half-typed value is often wrong, and is no occasion for an error.
    if (outcome.status !== "failed" && outcome.status !== "asks") {
      values = valueOf(outcome) as string[];
    }
  }
  return {
    completion: {
      values: values.slice(0, MAX_COMPLETIONS),
      total: values.length,
      hasMore: values.length > MAX_COMPLETIONS,
    },
  };
}

export async function callCustomMethod(exchange: Exchange): Promise<JsonObject> {
  const definition = exchange.host.catalog.find("method", exchange.method);
  if (!definition) throw methodNotFound(exchange.method);
  const { _meta, ...input } = exchange.params;
  return valueOf(await runDirect(exchange, { definition, action: "run", input })) as JsonObject;
}

export function methodNotFound(method: string): RpcError {
  return new RpcError(ErrorCode.methodNotFound, `Method not found: ${quote(method)}`);
}

function namedTask(exchange: Exchange, kind: "tool" | "prompt"): Task {
  const { name } = exchange.params;
  const input = exchange.params.arguments ?? {};
  if (typeof name !== "string") throw invalidParams('Invalid params: "name" must be a string');
  if (!isObject(input)) throw invalidParams('Invalid params: "arguments" must be an object');
  return { definition: find(exchange, kind, name), action: "run", input };
}

function find({ host }: Exchange, kind: Feature["kind"], name: string): Definition {
  const definition = host.catalog.find(kind, name);
  if (definition) return definition;
  throw invalidParams(`Unknown ${kind} ${quote(name)}: list them to see what there is`);
}
