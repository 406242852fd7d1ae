/**
 * Build a Model Context Protocol server whose tools get the files and the network that a policy
 * grants, and nothing else. Importing this module has no side effects and needs no permission.
 *
 * @example
 * ```ts
 * import { createServer, defineTool, serveStdio } from "@mcp-secure-local/server";
 * import { z } from "zod";
 *
 * const greet = defineTool({
 *   name: "greet",
 *   input: z.object({ name: z.string() }),
 *   run: ({ name }) => `Hello, ${name}`,
 * });
 *
 * const server = createServer({ name: "greeter", version: "1.0.0", features: [greet] });
 * if (import.meta.main) await serveStdio(server);
 * ```
 *
 * @module
 */

export { createServer, type Server, type ServerOptions } from "./lib/server/server.ts";
export { serveStdio } from "./lib/transport/stdio.ts";
export { serveHttp } from "./lib/transport/http/serve.ts";
export { createHttpHandler, type HttpHandlerOptions } from "./lib/transport/http/handler.ts";
export type { Port } from "./lib/transport/memory.ts";
export { serveWorker } from "./lib/sandbox/serve_worker.ts";

export { builtins } from "./lib/builtin/builtins.ts";
export { defineTool, type ToolOptions, type ToolReturn } from "./lib/features/tool.ts";
export { definePrompt, type PromptOptions } from "./lib/features/prompt.ts";
export { defineMethod, type MethodOptions } from "./lib/features/method.ts";
export {
  defineResource,
  defineResourceTemplate,
  type ResourceBody,
  type ResourceOptions,
  type ResourceTarget,
  type ResourceTemplateOptions,
} from "./lib/features/resource.ts";
export type { Capability, Feature } from "./lib/protocol/catalog.ts";
export { Failure, type FailureOptions } from "./lib/failure.ts";

export type {
  BaseContext,
  Completer,
  Context,
  Elicitation,
  FeatureOptions,
  Sampling,
  Schema,
} from "./lib/features/context.ts";
export type { LogLevel } from "./lib/protocol/host.ts";
export type {
  Annotations,
  ChatMessage,
  Content,
  ResourceContents,
  ResourceInfo,
} from "./lib/protocol/content.ts";
export type {
  FileContent,
  FileDetails,
  FileEntry,
  Files,
  ReadOptions,
  SearchStep,
  TextQuery,
  WalkOptions,
  WritableFiles,
} from "./lib/sandbox/files/types.ts";
export type { Edit } from "./lib/formats/text_edit.ts";
export type {
  FetchOptions,
  Network,
  SearchOptions,
  SearchResult,
  WebContent,
} from "./lib/sandbox/network/types.ts";

export { readPolicyFile } from "./lib/policy/file.ts";
export type { Grants } from "./lib/policy/policy.ts";
export {
  type Limits,
  PolicyError,
  type PolicySettings,
  type SearchProviderSettings,
} from "./lib/policy/settings.ts";
