/** How to start each agent with its telemetry off, and how its model's API carries a tool call. */

import { join } from "node:path";
import { PROJECT } from "../../support/scene.ts";

export const BUILD = join(PROJECT, "dist", "clients");

const ARCH = Deno.build.arch === "aarch64" ? "arm64" : "x64";
const installed = (path) => join(BUILD, "node_modules", path);

const codex = {
  name: "codex",
  package: "@openai/codex@0.177.3",
  settings: (url) => ({
    ".codex/config.toml": `model = "gpt-5.5"
model_provider = "mock"
check_for_update_on_startup = false
web_search = "disabled"
analytics.enabled = false
feedback.enabled = false
otel = { exporter = "none", metrics_exporter = "none" }
features = { plugins = false, remote_plugin = false, apps = false }

[model_providers.mock]
name = "mock"
base_url = "${url}/v1"
wire_api = "responses"
env_key = "MOCK_KEY"

[mcp_servers.mcp-secure-local]
default_tools_approval_mode = "approve"
`,
  }),
  command: [installed(".bin/codex"), "exec", "--skip-git-repo-check", "go"],
  env: () => ({ MOCK_KEY: "dummy" }),
  results: ({ input }) =>
    input.filter(({ type }) => type === "function_call_output")
      .map(({ output }) => typeof output === "string" ? output : textsOf(output)),
  events(call, id) {
    const item = call
      ? {
        type: "function_call",
        call_id: id,
        namespace: "mcp__mcp_secure_local",
        name: call.name,
        arguments: JSON.stringify(call.args),
      }
      : {
        type: "message",
        role: "assistant",
        id,
        content: [{ type: "output_text", text: "Done" }],
      };
    const usage = { input_tokens: 1, output_tokens: 1, total_tokens: 2 };
    return [
      { type: "response.created", response: { id } },
      { type: "response.output_item.done", item },
      { type: "response.completed", response: { id, usage } },
    ];
  },
};

const gemini = {
  name: "gemini",
  package: "@google/gemini-cli@0.72.0",
  settings: () => ({
    ".gemini/settings.json": JSON.stringify({
      general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
      privacy: { usageStatisticsEnabled: false },
      telemetry: { enabled: false },
      security: { auth: { selectedType: "gemini-api-key" } },
    }),
  }),
  command: [installed(".bin/gemini"), "-m", "gemini-2.5-flash", "--yolo", "-p", "go"],
  env: (url) => ({
    GEMINI_API_KEY: "dummy",
    GOOGLE_GEMINI_BASE_URL: url,
    GEMINI_CLI_TRUST_WORKSPACE: "true",
  }),
  results: ({ contents }) =>
    contents.flatMap(({ parts }) => parts).flatMap((part) => part.functionResponse?.response ?? [])
      .map(({ output, error }) => output ?? error),
  events(call) {
    const part = call
      ? { functionCall: { name: `mcp_mcp-secure-local_${call.name}`, args: call.args } }
      : { text: "Done" };
    return [{ candidates: [{ content: { role: "model", parts: [part] }, finishReason: "STOP" }] }];
  },
};

const UNWANTED = [
  "AUTOUPDATE",
  "MODELS_FETCH",
  "DEFAULT_PLUGINS",
  "LSP_DOWNLOAD",
  "CLAUDE_CODE",
  "EXTERNAL_SKILLS",
];

const opencode = {
  name: "opencode",
  package: `opencode-linux-${ARCH}@1.19.5`,
  settings: (url) => ({
    ".config/opencode/opencode.json": JSON.stringify({
      autoupdate: false,
      share: "disabled",
      enabled_providers: ["mock"],
      model: "mock/m",
      small_model: "mock/m",
      provider: {
        mock: {
          npm: "@ai-sdk/openai-compatible",
          options: { baseURL: `${url}/v1`, apiKey: "dummy" },
          models: { m: { modalities: { input: ["text", "image"], output: ["text"] } } },
        },
      },
    }),
  }),
  command: [installed(`opencode-linux-${ARCH}/bin/opencode`), "run", "go"],
  env: () => ({
    ...Object.fromEntries(UNWANTED.map((name) => [`OPENCODE_DISABLE_${name}`, "1"])),
    OPENCODE_PURE: "1",
    npm_config_offline: "true",
  }),
  results: ({ messages }) =>
    messages.filter(({ role }) => role === "tool").map(({ content }) => content),
  events(call, id) {
    const asked = call &&
      { name: `mcp-secure-local_${call.name}`, arguments: JSON.stringify(call.args) };
    const delta = call
      ? { tool_calls: [{ index: 0, id, type: "function", function: asked }] }
      : { content: "Done" };
    const finish_reason = call ? "tool_calls" : "stop";
    return [{ choices: [{ index: 0, delta }] }, {
      choices: [{ index: 0, delta: {}, finish_reason }],
    }];
  },
};

function textsOf(parts) {
  return parts.map(({ text }) => text ?? "").join("\n");
}

export const AGENTS = [codex, gemini, opencode];
