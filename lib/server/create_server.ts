import type { PolicySettings } from "../policy/settings.ts";
import { validateSettings } from "../policy/validate.ts";
import { Contracts } from "../protocol/contract.ts";
import { contractOf } from "../protocol/zod_contract.ts";
import { assembleServer, type Server, type ServerOptions } from "./server.ts";

/**
 * Creates a server.
 *
 * @example
 * ```ts
 * import { builtins, createServer } from "@mcp-secure-local/server";
 *
 * const server = createServer({
 *   name: "docs",
 *   version: "1.0.0",
 *   features: [builtins.readFile, builtins.searchText],
 *   policy: { read: ["docs"] },
 * });
 * ```
 *
 * @throws {PolicyError} If the policy cannot be used.
 */
export function createServer(options: ServerOptions): Server {
  const { name, version, pageSize = 1, policy = {} } = options;
  if (typeof name !== "string" || typeof version !== "string") {
    throw new TypeError('Cannot create the server: "name" and "version" must be strings');
  }
  if (!Number.isInteger(pageSize) || pageSize < 1) {
    throw new TypeError('Cannot create the server: "pageSize" must be a whole number from 1');
  }
  const contracts = new Contracts(contractOf);
  const server = assembleServer({ ...options, policy: checked(policy) }, { contracts });
  const { setPolicy } = server;
  server.setPolicy = (policy) => setPolicy(checked(policy));
  return server;
}

function checked({ source, ...settings }: PolicySettings): PolicySettings {
  return { ...validateSettings(settings, () => "Cannot use the settings"), source };
}
