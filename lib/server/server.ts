import { type Grants, grantsOf } from "../policy/policy.ts";
import type { PolicySettings } from "../policy/settings.ts";
import { Contracts } from "../protocol/contract.ts";
import type { Feature } from "../protocol/definition.ts";
import { connectInMemory, type Port } from "../protocol/port.ts";
import { PolicyEngine } from "./policy_engine.ts";

/** Options for {@linkcode createServer}. */
export interface ServerOptions {
  /** The name that clients see. */
  name: string;
  /** The version that clients see. */
  version: string;
  /** A name for people. */
  title?: string;
  /** Advice for the model on how to use the server. */
  instructions?: string;
  /** Makes that advice for each caller, from what it may use. It takes the place of `instructions`. */
  instructionsFor?(access: { grants: Grants; tools: string[] }): string;
  /** Its tools, resources, prompts and methods. None by default. */
  features?: Iterable<Feature>;
  /** What its features may do. By default: no folder, no fetching, and DuckDuckGo for search. */
  policy?: PolicySettings;
  /**
   * A module that calls `serveWorker`. Features with `needs` then run in workers that hold only the
   * permissions which the policy grants. Needs `--unstable-worker-options`. Off by default.
   */
  isolate?: URL;
  /** The most entries in one page of a list. 100 by default. */
  pageSize?: number;
}

/** An MCP server. Hand it to `serveStdio`, `serveHttp` or `createHttpHandler`. */
export interface Server {
  /** What the policy grants now, once cut to the permissions that the process holds. */
  readonly grants: Grants;
  /** Adds a feature and tells the clients. */
  add(feature: Feature): void;
  /** Removes a feature and tells the clients. */
  remove(feature: Feature): void;
  /** Replaces the policy and tells the clients. If it throws a `PolicyError`, the old one stays. */
  setPolicy(policy: PolicySettings): void;
  /** Tells the subscribers of a resource that it has changed. */
  resourceUpdated(uri: string): void;
  /** Connects a client in this process, or a transport of your own. `send` gets each message. */
  connect(send: (message: unknown) => void): Port;
  /** Cancels running calls, and ends every transport and worker. */
  close(): void;
}

const engines = new WeakMap<Server, PolicyEngine>();

/** A server from options that are known to be sound. Unlike `createServer`, it loads no zod. */
export function assembleServer(
  options: ServerOptions,
  { contracts = new Contracts(), assistant }: { contracts?: Contracts; assistant?: URL },
): Server {
  const { name, version, title, isolate, pageSize = 100, policy = {} } = options;
  const features = [...options.features ?? []];
  const info = { name, version, title };
  const instructions = options.instructionsFor ?? (() => options.instructions);
  const engine = new PolicyEngine({
    info,
    instructions,
    pageSize,
    contracts,
    isolate,
    assistant,
    features,
    policy,
  });
  const server: Server = {
    get grants(): Grants {
      return grantsOf(engine.policy);
    },
    add: (feature) => engine.add(feature),
    remove: (feature) => engine.catalog.remove(feature),
    setPolicy: (policy) => engine.setPolicy(policy),
    resourceUpdated: (uri) => engine.catalog.announce({ uri }),
    connect: (send) => connectInMemory(engine, send),
    close: () => engine.close(),
  };
  engines.set(server, engine);
  return server;
}

/** The inside of a server, for the transports. */
export function engineOf(server: Server): PolicyEngine {
  const engine = engines.get(server);
  if (engine) return engine;
  throw new TypeError("Cannot serve that: make the server with createServer");
}
