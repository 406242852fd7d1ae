/** Reads a member of a request's params. Every client sends these few, so they do without zod. */

import { isObject, type JsonObject } from "../base/json.ts";
import { invalidParams, type RpcError } from "./jsonrpc.ts";

export function textAt(holder: JsonObject, key: string, place: string = key): string {
  const value = holder[key];
  if (typeof value === "string") return value;
  throw misfit(value, { place, wanted: "text" });
}

export function objectAt(holder: JsonObject, key: string): JsonObject {
  const value = holder[key];
  if (isObject(value)) return value;
  throw misfit(value, { place: key.slice(0, 100), wanted: "an object" });
}

function misfit(value: unknown, { place, wanted }: { place: string; wanted: string }): RpcError {
  const cause = value === undefined ? "it is required" : `it must be ${wanted}`;
  return invalidParams(`Invalid params: ${place}: ${cause}`);
}
