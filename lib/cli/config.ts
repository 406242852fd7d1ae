import { quote } from "../base/failure.ts";
import { NAME } from "../base/product.ts";
import { suggest } from "../base/suggest.ts";
import { resolvePolicy } from "../policy/resolve.ts";
import { type Invocation, portableArguments } from "./options.ts";
import { print, printError, UsageError } from "./output.ts";
import { denoArguments, needsBraveVariable } from "./permissions.ts";
import { checkedSettings } from "./start.ts";

interface Launch {
  command: string;
  args: string[];
}

interface Client {
  /** Where the configuration goes. */
  place: string;
  format(launch: Launch): string;
}

const DESKTOP_FOLDERS: Record<string, string> = {
  darwin: "~/Library/Application Support/Claude/",
  windows: "%APPDATA%\\Claude\\",
};

const CLIENTS: Record<string, Client> = {
  "claude-desktop": {
    place: `${DESKTOP_FOLDERS[Deno.build.os] ?? ""}claude_desktop_config.json ` +
      "(Settings, Developer, Edit Config opens it)",
    format: json("mcpServers", {}),
  },
  "claude-code": {
    place: ".mcp.json at the root of your project",
    format: json("mcpServers", { type: "stdio" }),
  },
  "cursor": {
    place: "~/.cursor/mcp.json, or .cursor/mcp.json in one project",
    format: json("mcpServers", { type: "stdio" }),
  },
  "vscode": {
    place: '.vscode/mcp.json in your workspace, or the file of "MCP: Open User Configuration"',
    format: json("servers", { type: "stdio" }),
  },
  "codex": {
    place: "~/.codex/config.toml",
    // A JSON string is a TOML string too.
    format: ({ command, args }) =>
      `[mcp_servers.${NAME}]\ncommand = ${JSON.stringify(command)}\n` +
      `args = [${args.map((arg) => JSON.stringify(arg)).join(", ")}]`,
  },
  "gemini": {
    place: "~/.gemini/settings.json, or .gemini/settings.json in one project",
    format: json("mcpServers", {}),
  },
};

export const CLIENT_NAMES: string[] = Object.keys(CLIENTS);

function json(key: string, extra: object): Client["format"] {
  return (launch) => JSON.stringify({ [key]: { [NAME]: { ...extra, ...launch } } }, null, 2);
}

/** Prints a client's configuration. It edits no file. */
export function config(invocation: Invocation, name: string = ""): void {
  if (!CLIENT_NAMES.includes(name)) {
    const advice = suggest(name, CLIENT_NAMES) ?? `choose one of ${CLIENT_NAMES.join(", ")}`;
    throw new UsageError(`Cannot configure ${quote(name)}: there is no such client; ${advice}`);
  }
  const settings = checkedSettings(invocation);
  if (settings.http?.listen !== undefined) {
    throw new UsageError("Cannot configure HTTP: the client starts the server itself; drop --http");
  }
  // The printed command brings its own permissions, so what this process lacks is no matter.
  for (const { message, permission } of resolvePolicy(settings).warnings) {
    if (!permission) printError(message);
  }
  const args = Deno.build.standalone
    ? portableArguments(invocation)
    : denoArguments(invocation, settings);
  print(CLIENTS[name].format({ command: Deno.execPath(), args }));
  printError(`Merge this into ${CLIENTS[name].place}, then restart the client.`);
  if (needsBraveVariable(settings)) {
    printError("Clients do not pass BRAVE_API_KEY on: add it under env, or set search.apiKeyFile.");
  }
}
