/** A stateless request repeats parts of its body in headers, for proxies. The two must agree. */

import { isObject, type JsonObject } from "../../base/json.ts";
import { contractOf } from "../../protocol/contract.ts";
import type { Engine } from "../../protocol/engine.ts";
import { ErrorCode, RpcError } from "../../protocol/jsonrpc.ts";
import { statedVersion } from "../../protocol/lifecycle.ts";
import { mirroredArguments } from "../../protocol/mirrored_arguments.ts";
import { STATELESS_REVISION } from "../../protocol/revisions.ts";

const NAME_MEMBERS: ReadonlyMap<string, string> = new Map([
  ["tools/call", "name"],
  ["prompts/get", "name"],
  ["resources/read", "uri"],
  ["tasks/get", "taskId"],
  ["tasks/update", "taskId"],
  ["tasks/cancel", "taskId"],
]);

export function checkMirroredHeaders(
  headers: Headers,
  { method, params, engine }: { method: string; params: JsonObject; engine: Engine },
): void {
  const version = statedVersion(params);
  // The protocol refuses a request with no version, or an unknown one, more helpfully.
  if (version === undefined) return;
  const expected: [header: string, value: unknown][] = [["MCP-Protocol-Version", version]];
  if (version === STATELESS_REVISION) {
    expected.push(["Mcp-Method", method]);
    const member = NAME_MEMBERS.get(method);
    if (member) expected.push(["Mcp-Name", params[member]]);
    const tool = method === "tools/call" && typeof params.name === "string"
      ? engine.catalog.find("tool", params.name)
      : undefined;
    for (
      const { name, path } of mirroredArguments(tool && contractOf(tool).listing().inputSchema)
    ) {
      const value = path.reduce((at, key) => isObject(at) ? at[key] : undefined, params.arguments);
      expected.push([`Mcp-Param-${name}`, value]);
    }
  }
  const [header] = expected.find(([name, value]) => !agrees(headers.get(name), value)) ?? [];
  if (header === undefined) return;
  const cause = headers.has(header) ? "differs from the body" : "is missing";
  throw new RpcError(ErrorCode.headerMismatch, `Header mismatch: ${header} ${cause}`);
}

function agrees(header: string | null, value: unknown): boolean {
  if (value === undefined || value === null) return header === null;
  const text = header === null ? undefined : decodeHeader(header);
  if (text === undefined || typeof value === "object") return false;
  if (typeof value !== "number") return text === String(value);
  return /^-?\d+(?:\.\d+)?$/.test(text) && Number(text) === value;
}

function decodeHeader(header: string): string | undefined {
  const base64 = header.match(/^=\?base64\?(.*)\?=$/)?.[1];
  if (base64 === undefined) return /^[\t -~]*$/.test(header) ? header : undefined;
  try {
    const bytes = Uint8Array.fromBase64(base64, { lastChunkHandling: "strict" });
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
