/** The differences between revisions. The two designs of tasks are in `tasks/`. */

import { isObject, type JsonObject } from "../base/json.ts";
import type { Content, ToolResult } from "./content.ts";
import { ErrorCode } from "./jsonrpc.ts";

export const STATELESS_REVISION = "2026-07-28";

/** The revisions that open with `initialize`, newest first. */
export const HANDSHAKE_REVISIONS: readonly string[] = [
  "2025-11-25",
  "2025-06-18",
  "2025-03-26",
  "2024-11-05",
];

export const REVISIONS: readonly string[] = [STATELESS_REVISION, ...HANDSHAKE_REVISIONS];

/** The revision that introduced each trait. Revisions are dates, so they compare as strings. */
const INTRODUCED = {
  audio: "2025-03-26",
  completionsCapability: "2025-03-26",
  progressMessages: "2025-03-26",
  toolAnnotations: "2025-03-26",
  elicitation: "2025-06-18",
  metadata: "2025-06-18",
  resourceLinks: "2025-06-18",
  structuredContent: "2025-06-18",
  titles: "2025-06-18",
  errorsWithoutId: "2025-11-25",
  icons: "2025-11-25",
  tasks: "2025-11-25",
  urlElicitation: "2025-11-25",
  stateless: STATELESS_REVISION,
} as const;

export function has(revision: string, trait: keyof typeof INTRODUCED): boolean {
  return revision >= INTRODUCED[trait];
}

export function allowsBatches(revision: string | undefined): boolean {
  return revision === "2025-03-26";
}

export const TASKS_EXTENSION = "io.modelcontextprotocol/tasks";

/** Tasks were part of one revision, and then became an extension. */
export function hasCoreTasks(revision: string): boolean {
  return has(revision, "tasks") && !has(revision, "stateless");
}

const HANDSHAKE_METHODS = new Set([
  "initialize",
  "ping",
  "logging/setLevel",
  "resources/subscribe",
  "resources/unsubscribe",
  "tasks/list",
  "tasks/result",
]);
const STATELESS_METHODS = new Set(["server/discover", "subscriptions/listen", "tasks/update"]);

export function hasMethod(revision: string, method: string): boolean {
  if (method.startsWith("tasks/") && !has(revision, "tasks")) return false;
  return !(has(revision, "stateless") ? HANDSHAKE_METHODS : STATELESS_METHODS).has(method);
}

export function resourceNotFoundCode(revision: string): number {
  return has(revision, "stateless") ? ErrorCode.invalidParams : ErrorCode.resourceNotFound;
}

/** What a handler can ask of a client. */
export type ClientAbility = "sampling" | "elicitation" | "url_elicitation" | "roots";

/** Reads the capabilities that a client declared, as its revision defines them. */
export function abilitiesOf(revision: string, capabilities: JsonObject): ClientAbility[] {
  const { sampling, roots, elicitation } = capabilities;
  const abilities: ClientAbility[] = [];
  if (isObject(sampling)) abilities.push("sampling");
  if (isObject(roots)) abilities.push("roots");
  if (isObject(elicitation) && has(revision, "elicitation")) {
    // Declaring no mode means forms, which were the only mode at first.
    if (elicitation.form || !elicitation.url) abilities.push("elicitation");
    if (elicitation.url && has(revision, "urlElicitation")) abilities.push("url_elicitation");
  }
  return abilities;
}

/** Leaves out of a tool, prompt, resource or server description what the revision lacks. */
export function adaptListing(revision: string, listing: object): JsonObject {
  const adapted: JsonObject = { ...listing };
  if (!has(revision, "titles")) {
    // Before tools had a title of their own, it was an annotation.
    if ("inputSchema" in adapted && adapted.title !== undefined) {
      adapted.annotations = { title: adapted.title, ...adapted.annotations as JsonObject };
    }
    delete adapted.title;
  }
  if (!has(revision, "structuredContent")) delete adapted.outputSchema;
  if (!has(revision, "toolAnnotations")) delete adapted.annotations;
  if (!has(revision, "metadata")) delete adapted._meta;
  if (!has(revision, "icons")) delete adapted.icons;
  if (!hasCoreTasks(revision)) delete adapted.execution;
  return adapted;
}

export function adaptContent(revision: string, content: Content): Content {
  if (content.type === "audio" && !has(revision, "audio")) {
    const text = `[Audio (${content.mimeType}) left out: protocol ${revision} cannot carry it]`;
    return { type: "text", text };
  }
  if (content.type === "resource_link" && !has(revision, "resourceLinks")) {
    return { type: "text", text: `${content.name}: ${content.uri}` };
  }
  return content;
}

export function adaptToolResult(revision: string, result: ToolResult): JsonObject {
  return {
    content: result.content.map((content) => adaptContent(revision, content)),
    structuredContent: has(revision, "structuredContent") ? result.structuredContent : undefined,
    isError: result.isError,
  };
}

/** Fits the parameters of a request to the client to its revision. */
export function adaptQuestion(revision: string, params: JsonObject): JsonObject {
  if (params.mode === "url" && !has(revision, "stateless")) {
    return { ...params, elicitationId: crypto.randomUUID() };
  }
  if (!Array.isArray(params.messages)) return params;
  const messages = params.messages.map((message: { content: Content }) => ({
    ...message,
    content: adaptContent(revision, message.content),
  }));
  return { ...params, messages };
}

/** How long a result may be reused. Files change unannounced, so nothing about them is. */
const CACHE_MS: ReadonlyMap<string, number> = new Map([
  ["server/discover", 60_000],
  ["tools/list", 60_000],
  ["prompts/list", 60_000],
  ["resources/templates/list", 60_000],
  ["resources/list", 0],
  ["resources/read", 0],
]);

/** Adds what every stateless result carries. Results depend on the token, so they are private. */
export function statelessResult(method: string, result: JsonObject, server: object): JsonObject {
  const ttlMs = result.resultType === undefined ? CACHE_MS.get(method) : undefined;
  return {
    resultType: "complete",
    ...result,
    ...(ttlMs === undefined ? undefined : { ttlMs, cacheScope: "private" }),
    _meta: { ...result._meta as JsonObject, "io.modelcontextprotocol/serverInfo": server },
  };
}
