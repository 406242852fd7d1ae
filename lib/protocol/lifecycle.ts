import { quote } from "../base/failure.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import type { Caller, LogLevel } from "./call.ts";
import type { Engine } from "./engine.ts";
import type { Exchange, Terms } from "./exchange.ts";
import { ErrorCode, invalidParams, RpcError } from "./jsonrpc.ts";
import { objectAt, textAt } from "./members.ts";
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
  const meta = params._meta as JsonObject;
  if (textAt(meta, VERSION) !== STATELESS_REVISION) throw unsupportedVersion(String(version));
  const capabilities = objectAt(meta, CAPABILITIES);
  const abilities = abilitiesOf(STATELESS_REVISION, capabilities);
  const { extensions } = capabilities;
  return {
    revision: STATELESS_REVISION,
    caller: {
      ...peer,
      name: meta[CLIENT] === undefined ? "" : clientName(meta, CLIENT),
      abilities,
    },
    logLevel: meta[LOG_LEVEL] === undefined ? undefined : levelAt(meta, LOG_LEVEL),
    takesTasks: isObject(extensions) && isObject(extensions[TASKS_EXTENSION]),
  };
}

function clientName(holder: JsonObject, key: string): string {
  return textAt(objectAt(holder, key), "name", `${key}.name`).slice(0, 200);
}

function levelAt(holder: JsonObject, key: string): LogLevel {
  const level = LOG_LEVELS.find((one) => one === holder[key]);
  if (level) return level;
  throw invalidParams(`Invalid params: ${key}: it must be one of ${LOG_LEVELS.join(", ")}`);
}

/** Negotiates a revision. An unknown one gets our newest as a counter-offer. */
export function handshakeTerms(params: JsonObject, peer: Peer): Terms {
  const protocolVersion = textAt(params, "protocolVersion");
  const revision = HANDSHAKE_REVISIONS.includes(protocolVersion)
    ? protocolVersion
    : HANDSHAKE_REVISIONS[0];
  const abilities = abilitiesOf(revision, objectAt(params, "capabilities"));
  const caller = { ...peer, name: clientName(params, "clientInfo"), abilities };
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
  terms.logLevel = levelAt(params, "level");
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
