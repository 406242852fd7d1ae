import { formatSize } from "../base/bytes.ts";
import { Failure, quote } from "../base/failure.ts";
import { NAME, VERSION } from "../base/product.ts";
import type { Content } from "../protocol/content.ts";
import { HANDSHAKE_REVISIONS } from "../protocol/revisions.ts";
import type { Invocation } from "./options.ts";
import { print, UsageError } from "./output.ts";
import { adviseOnTool, checkedSettings, startServer, TOOL_NAMES } from "./start.ts";

interface Answer {
  id?: number;
  result?: { content: Content[]; isError: boolean };
  error?: { message: string };
}

export function isAssignment(word: string): boolean {
  return /^\w+=/.test(word);
}

/** Runs one tool as a client would, through every guard, and prints its result. */
export async function call(invocation: Invocation, [name, ...pairs]: string[]): Promise<void> {
  if (!name) throw new UsageError(`Cannot call: name a tool, one of ${TOOL_NAMES.join(", ")}`);
  if (!TOOL_NAMES.includes(name)) {
    throw new UsageError(
      `Cannot call ${quote(name)}: there is no such tool; ${adviseOnTool(name)}`,
    );
  }
  const settings = await checkedSettings(invocation);
  // A refusal is printed as the result, and need not be logged beside it.
  const logLevel = settings.logLevel ?? "warn";
  const server = startServer(invocation, { ...settings, logLevel, http: undefined });
  let answer: Answer = {};
  const port = server.connect((message) => {
    if ((message as Answer).id === 2) answer = message as Answer;
  });
  const clientInfo = { name: `${NAME} call`, version: VERSION };
  const hello = { protocolVersion: HANDSHAKE_REVISIONS[0], capabilities: {}, clientInfo };
  await port.receive({ jsonrpc: "2.0", id: 1, method: "initialize", params: hello });
  const params = { name, arguments: argumentsOf(pairs) };
  await port.receive({ jsonrpc: "2.0", id: 2, method: "tools/call", params });
  server.close();

  const text = answer.result?.content.map(show).join("\n") ?? answer.error!.message;
  if (answer.result?.isError !== false) throw new Failure(text);
  if (text !== "") print(text);
}

/** Values stay text, which the server converts to the declared type. A repeated key makes a list. */
function argumentsOf(pairs: string[]): Record<string, string | string[]> {
  const byKey = Map.groupBy(pairs, (pair) => pair.split("=", 1)[0]);
  return Object.fromEntries(Array.from(byKey, ([key, own]) => {
    const values = own.map((pair) => pair.slice(key.length + 1));
    return [key, values.length === 1 ? values[0] : values];
  }));
}

function show(content: Content): string {
  if (content.type === "text") return content.text;
  if (!("data" in content)) return JSON.stringify(content);
  return `[${content.mimeType}, ${formatSize(Uint8Array.fromBase64(content.data).length)}]`;
}
