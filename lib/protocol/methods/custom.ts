import { quote } from "../../base/failure.ts";
import type { JsonObject } from "../../base/json.ts";
import { valueOf } from "../call.ts";
import type { Exchange } from "../exchange.ts";
import { ErrorCode, RpcError } from "../jsonrpc.ts";
import { runDirect } from "../run_handler.ts";

export async function callCustomMethod(exchange: Exchange): Promise<JsonObject> {
  const definition = exchange.engine.catalog.find("method", exchange.method);
  if (!definition) throw methodNotFound(exchange.method);
  const { _meta, ...input } = exchange.params;
  return valueOf(await runDirect(exchange, { definition, action: "run", input })) as JsonObject;
}

export function methodNotFound(method: string): RpcError {
  return new RpcError(ErrorCode.methodNotFound, `Method not found: ${quote(method)}`);
}
