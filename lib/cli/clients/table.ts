/** What each client wants its configuration to look like, and where it keeps it. */

import { exists } from "../../base/exists.ts";
import type { JsonObject } from "../../base/json.ts";
import { join, resolve } from "../../base/path.ts";
import { expandHome, variable } from "../../policy/environment.ts";
import type { PolicySettings } from "../../policy/settings.ts";
import type { Launch } from "./launch.ts";

export interface Client {
  /** Where the configuration goes, in words. */
  place: string;
  /** The file that `--apply` changes. */
  file(): string;
  syntax: "json" | "toml";
  /** The key under which it lists servers. */
  key: string;
  entry(launch: Launch): JsonObject;
  /** What else the person has to do. */
  advice?(settings: PolicySettings): string[];
}

const { os } = Deno.build;

const DESKTOP_FOLDER = os === "darwin"
  ? "~/Library/Application Support/Claude/"
  : os === "windows"
  ? "%APPDATA%\\Claude\\"
  : "";

const plain = {
  syntax: "json",
  key: "mcpServers",
  entry: (launch: Launch) => ({ ...launch }),
} as const;
const typed = { ...plain, entry: (launch: Launch) => ({ type: "stdio", ...launch }) };

export const CLIENTS: Record<string, Client> = {
  "claude-desktop": {
    ...plain,
    place:
      `${DESKTOP_FOLDER}claude_desktop_config.json (Settings, Developer, Edit Config opens it)`,
    file: () => join(applicationSettings(), "Claude", "claude_desktop_config.json"),
  },
  "claude-code": {
    ...typed,
    place: ".mcp.json at the root of your project",
    file: () => resolve(".mcp.json"),
  },
  "cursor": {
    ...typed,
    place: "~/.cursor/mcp.json, or .cursor/mcp.json in one project",
    file: () => expandHome("~/.cursor/mcp.json"),
  },
  "vscode": {
    ...typed,
    key: "servers",
    place: '.vscode/mcp.json in your workspace, or the file of "MCP: Open User Configuration"',
    file: () => resolve(".vscode", "mcp.json"),
  },
  "codex": {
    place: "~/.codex/config.toml",
    file: () => resolve(variable("CODEX_HOME") ?? expandHome("~/.codex"), "config.toml"),
    syntax: "toml",
    key: "mcp_servers",
    // Unless a server is required, Codex asks the model without it after about a second.
    entry: (launch) => ({ ...launch, required: true, startup_timeout_sec: 60 }),
    advice: ({ write = [] }) =>
      write.length === 0 ? [] : [
        '"codex exec" cannot ask you, so it cancels each write unless you add ' +
        'default_tools_approval_mode = "approve" to this table.',
      ],
  },
  "gemini": {
    ...plain,
    place: "~/.gemini/settings.json, or .gemini/settings.json in one project",
    file: () => resolve(variable("GEMINI_CLI_HOME") ?? expandHome("~"), ".gemini", "settings.json"),
    advice: () => [
      'Gemini CLI starts servers only in a folder that you trust, and shows them as "Disabled" ' +
      'elsewhere. "gemini -p" offers their tools only with --yolo, or with "trust": true in ' +
      "this entry, which also stops it from asking you before a call.",
    ],
  },
  "opencode": {
    place: "~/.config/opencode/opencode.json, or opencode.json in one project",
    file(): string {
      const file = join(xdgSettings(), "opencode", "opencode.json");
      // It reads both, and this one last.
      return exists(`${file}c`) ? `${file}c` : file;
    },
    syntax: "json",
    key: "mcp",
    entry: ({ command, args, env }) => ({
      type: "local",
      command: [command, ...args],
      ...env && { environment: env },
    }),
  },
};

function xdgSettings(): string {
  return resolve(variable("XDG_CONFIG_HOME") ?? expandHome("~/.config"));
}

function applicationSettings(): string {
  if (os === "darwin") return expandHome("~/Library/Application Support");
  return os === "windows" ? variable("APPDATA") ?? expandHome("~/AppData/Roaming") : xdgSettings();
}
