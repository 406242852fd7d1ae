/** The packages that only tests use. `tests/deno.lock` pins them. */

export { Client as HandshakeClient } from "npm:@modelcontextprotocol/sdk@1.32.3/client/index.js";
export { SSEClientTransport as HandshakeSse } from "npm:@modelcontextprotocol/sdk@1.32.3/client/sse.js";
export { StdioClientTransport as HandshakeStdio } from "npm:@modelcontextprotocol/sdk@1.32.3/client/stdio.js";
export { StreamableHTTPClientTransport as HandshakeHttp } from "npm:@modelcontextprotocol/sdk@1.32.3/client/streamableHttp.js";
export { ElicitRequestSchema } from "npm:@modelcontextprotocol/sdk@1.32.3/types.js";
export {
  Client as StatelessClient,
  StreamableHTTPClientTransport as StatelessHttp,
} from "npm:@modelcontextprotocol/client@2.6.0";
export { StdioClientTransport as StatelessStdio } from "npm:@modelcontextprotocol/client@2.6.0/stdio";
export { TasksClientExtension } from "npm:@modelcontextprotocol/client@2.6.0/ext/tasks";
