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

export { createServer } from "./lib/server/create_server.ts";
export type { Server, ServerOptions } from "./lib/server/server.ts";
export { serveStdio } from "./lib/transport/stdio.ts";
export { serveHttp } from "./lib/transport/http/serve.ts";
export { createHttpHandler, type HttpHandlerOptions } from "./lib/transport/http/handler.ts";
export type { Port } from "./lib/protocol/port.ts";
export { serveWorker } from "./lib/sandbox/serve_worker.ts";

export { builtins } from "./tools/mod.ts";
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
export type { Capability } from "./lib/base/capability.ts";
export type { Feature } from "./lib/protocol/definition.ts";
export { Failure, type FailureOptions } from "./lib/base/failure.ts";

export type {
  BaseContext,
  Completer,
  Context,
  Elicitation,
  FeatureOptions,
  Sampling,
  Schema,
} from "./lib/features/context.ts";
export type { LogLevel } from "./lib/protocol/call.ts";
export type {
  Annotations,
  ChatMessage,
  Content,
  Icon,
  ResourceContents,
  ResourceInfo,
} from "./lib/protocol/content.ts";
export type { Files } from "./lib/files/files.ts";
export type { FileContent, ReadOptions } from "./lib/files/content.ts";
export type { FileDetails, FileEntry, WalkOptions } from "./lib/files/entry.ts";
export type { SearchStep, TextQuery } from "./lib/files/search/query.ts";
export type { WritableFiles } from "./lib/files/write/writable_files.ts";
export type { Edit } from "./lib/formats/text/editing/draft.ts";
export type { EditOptions } from "./lib/files/write/edit.ts";
export type { WriteOptions } from "./lib/files/write/write.ts";
export type {
  FetchOptions,
  Network,
  SearchOptions,
  SearchResult,
  WebContent,
} from "./lib/web/types.ts";

export { readPolicyFile } from "./lib/policy/file.ts";
export type { Grants } from "./lib/policy/policy.ts";
export {
  type Limits,
  PolicyError,
  type PolicySettings,
  type SearchProviderSettings,
} from "./lib/policy/settings.ts";
