import { z } from "zod";
import { quote } from "../base/failure.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import { once } from "../base/once.ts";
import type { Caller, LogLevel } from "./call.ts";
import type { Engine } from "./engine.ts";
import type { Exchange, Terms } from "./exchange.ts";
import { ErrorCode, invalidParams, RpcError } from "./jsonrpc.ts";
import { parseParams } from "./params.ts";
import {
  abilitiesOf,
  adaptListing,
  HANDSHAKE_REVISIONS,
  has,
  hasCoreTasks,
  REVISIONS,
  STATELESS_REVISION,
  TASKS_EXTENSION,
} from "./revisions.ts";

/** What the transport knows about the other end. */
export type Peer = Pick<Caller, "id" | "token">;

export const LOG_LEVELS: readonly LogLevel[] = [
  "debug",
  "info",
  "notice",
  "warning",
  "error",
  "critical",
  "alert",
  "emergency",
];

const VERSION = "io.modelcontextprotocol/protocolVersion";
const CAPABILITIES = "io.modelcontextprotocol/clientCapabilities";
const CLIENT = "io.modelcontextprotocol/clientInfo";
const LOG_LEVEL = "io.modelcontextprotocol/logLevel";

const clientInfo = once(() => z.object({ name: z.string() }));
const initializeParams = once(() =>
  z.object({
    protocolVersion: z.string(),
    capabilities: z.looseObject({}),
    clientInfo: clientInfo(),
  })
);
const statelessMeta = once(() =>
  z.object({
    [VERSION]: z.string(),
    [CAPABILITIES]: z.looseObject({}),
    [CLIENT]: clientInfo().optional(),
    [LOG_LEVEL]: z.enum(LOG_LEVELS).optional(),
  })
);
const setLevelParams = once(() => z.object({ level: z.enum(LOG_LEVELS) }));

/** The protocol version that a request states in its own `_meta`, if it states one. */
export function statedVersion(params: JsonObject): unknown {
  return isObject(params._meta) ? params._meta[VERSION] : undefined;
}

export function unsupportedVersion(requested: string): RpcError {
  const cause = HANDSHAKE_REVISIONS.includes(requested)
    ? 'it begins with "initialize"'
    : `use one of ${REVISIONS.join(", ")}`;
  return new RpcError(
    ErrorCode.unsupportedVersion,
    `Unsupported protocol version ${quote(requested)}: ${cause}`,
    { supported: REVISIONS, requested },
  );
}

export function noTerms(): RpcError {
  return invalidParams(
    `Invalid params: send "initialize" first, or put "${VERSION}" and "${CAPABILITIES}" in _meta`,
  );
}

export function statelessTerms(params: JsonObject, peer: Peer): Terms {
  const version = statedVersion(params);
  if (version === undefined) throw noTerms();
  if (typeof version === "string" && version !== STATELESS_REVISION) {
    throw unsupportedVersion(version);
  }
  const meta = parseParams(statelessMeta(), params._meta);
  const abilities = abilitiesOf(STATELESS_REVISION, meta[CAPABILITIES]);
  const { extensions } = meta[CAPABILITIES];
  return {
    revision: STATELESS_REVISION,
    caller: { ...peer, name: meta[CLIENT]?.name.slice(0, 200) ?? "", abilities },
    logLevel: meta[LOG_LEVEL],
    takesTasks: isObject(extensions) && isObject(extensions[TASKS_EXTENSION]),
  };
}

/** Negotiates a revision. An unknown one gets our newest as a counter-offer. */
export function handshakeTerms(params: JsonObject, peer: Peer): Terms {
  const { protocolVersion, capabilities, clientInfo } = parseParams(initializeParams(), params);
  const revision = HANDSHAKE_REVISIONS.includes(protocolVersion)
    ? protocolVersion
    : HANDSHAKE_REVISIONS[0];
  const abilities = abilitiesOf(revision, capabilities);
  const caller = { ...peer, name: clientInfo.name.slice(0, 200), abilities };
  return { revision, caller, logLevel: "info" };
}

export function initializeResult(engine: Engine, { revision, caller }: Terms): JsonObject {
  return {
    protocolVersion: revision,
    capabilities: serverCapabilities(revision),
    serverInfo: adaptListing(revision, engine.info),
    instructions: engine.instructionsFor(caller.token),
  };
}

export function discover({ engine, terms }: Exchange): JsonObject {
  return {
    supportedVersions: REVISIONS,
    capabilities: serverCapabilities(terms.revision),
    instructions: engine.instructionsFor(terms.caller.token),
  };
}

export function setLogLevel({ terms, params }: Exchange): JsonObject {
  terms.logLevel = parseParams(setLevelParams(), params).level;
  return {};
}

/** Everything is declared, since features can be added after a client has connected. */
function serverCapabilities(revision: string): JsonObject {
  return {
    tools: { listChanged: true },
    resources: { listChanged: true, subscribe: true },
    prompts: { listChanged: true },
    logging: {},
    completions: has(revision, "completionsCapability") ? {} : undefined,
    tasks: hasCoreTasks(revision)
      ? { list: {}, cancel: {}, requests: { tools: { call: {} } } }
      : undefined,
    extensions: has(revision, "stateless") ? { [TASKS_EXTENSION]: {} } : undefined,
  };
}
