/** A stateless request repeats parts of its body in headers, for proxies. The two must agree. */

import { isObject, type JsonObject } from "../../base/json.ts";
import type { Engine } from "../../protocol/engine.ts";
import { ErrorCode, RpcError } from "../../protocol/jsonrpc.ts";
import { statedVersion } from "../../protocol/lifecycle.ts";
import { type Mirror, mirroredArguments } from "../../protocol/mirrored_arguments.ts";
import { STATELESS_REVISION } from "../../protocol/revisions.ts";

const NAME_MEMBERS: ReadonlyMap<string, string> = new Map([
  ["tools/call", "name"],
  ["prompts/get", "name"],
  ["resources/read", "uri"],
  ["tasks/get", "taskId"],
  ["tasks/update", "taskId"],
  ["tasks/cancel", "taskId"],
]);

interface Mirrored {
  method: string;
  params: JsonObject;
  engine: Engine;
  token: string | undefined;
}

export async function checkMirroredHeaders(headers: Headers, request: Mirrored): Promise<void> {
  const { method, params } = request;
  const version = statedVersion(params);
  // The protocol refuses a request with no version, or an unknown one, more helpfully.
  if (version === undefined) return;
  const expected: [header: string, value: unknown][] = [["MCP-Protocol-Version", version]];
  if (version === STATELESS_REVISION) {
    expected.push(["Mcp-Method", method]);
    const member = NAME_MEMBERS.get(method);
    if (member) expected.push(["Mcp-Name", params[member]]);
    for (const { name, path } of await mirrorsOf(request)) {
      const value = path.reduce((at, key) => isObject(at) ? at[key] : undefined, params.arguments);
      expected.push([`Mcp-Param-${name}`, value]);
    }
  }
  const [header] = expected.find(([name, value]) => !agrees(headers, [name, value])) ?? [];
  if (header === undefined) return;
  const cause = headers.has(header) ? "differs from the body" : "is missing";
  throw new RpcError(ErrorCode.headerMismatch, `Header mismatch: ${header} ${cause}`);
}

/** A tool that the token may not use is refused for that, and shows nothing of its schema. */
async function mirrorsOf({ method, params: { name }, engine, token }: Mirrored): Promise<Mirror[]> {
  const isCall = method === "tools/call" && typeof name === "string";
  const tool = isCall && engine.catalog.find("tool", name);
  if (!tool || !engine.offers(tool, token)) return [];
  return mirroredArguments((await engine.contracts.listing(tool)).inputSchema);
}

function agrees(headers: Headers, [name, value]: [string, unknown]): boolean {
  const header = headers.get(name);
  // Only names and arguments may be encoded, so a proxy reads the others as they stand.
  if (!/^Mcp-(?:Name|Param-)/.test(name)) return header === value;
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
