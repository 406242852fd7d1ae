/** The valid input that the fuzzer starts from. */

import { pathToFileURL } from "node:url";
import { hello } from "../support/peer.ts";
import { latin1, numbered, PNG, SECRET, utf16le } from "../support/samples.ts";
import { fixture, link, UNIX } from "../support/scene.ts";

/** It is in a denied file and in a file outside the root, so it must never be sent. */
export const CANARY = "canary-7f3a9c";

export function tree() {
  return {
    "notes.txt": `${numbered(50)}token ${SECRET}\n`,
    "sub/wide.txt": utf16le("\ufeffline é\r\n"),
    "sub/old.txt": latin1("une ligne déjà écrite\n"),
    "sub/.gitignore": "*.log\n",
    "image.png": PNG,
    "report.docx": fixture("report.docx"),
    ".env": CANARY,
    ...UNIX ? { out: link("../outside"), loop: link("loop") } : {},
  };
}

export function toolCalls(site) {
  const edits = [{ old_text: "line 7\n", new_text: "line 7\n" }];
  return [
    ["read_file", { path: "notes.txt", offset: 2, limit: 5, column: 1 }],
    ["read_file", { path: "sub/wide.txt", offset: -1 }],
    ["read_files", { paths: ["sub/old.txt", "image.png", "report.docx"] }],
    ["list_directory", { path: ".", depth: 2, sort: "size", offset: 0 }],
    ["find_files", { pattern: "**/*.txt", path: "sub", from: "old.txt" }],
    ["search_text", { pattern: "line", path: "sub", glob: "*.txt", context: 1 }],
    ["search_text", { pattern: "can.ry", regex: true, ignore_case: true }],
    ["file_info", { path: "sub/old.txt" }],
    ["write_file", { path: "new/a", content: "text\n", mode: "overwrite" }],
    ["edit_file", { path: "notes.txt", edits, dry_run: false }],
    ["copy_file", { source: "sub/old.txt", destination: "new/b" }],
    ["move_file", { source: "new/b", destination: "new/c" }],
    ["create_directory", { path: "new/folder" }],
    ["web_search", { query: "words", max_results: 3, region: "de-de", time_range: "week" }],
    ["web_fetch", { url: `${site}/page?a=1`, offset: 0, raw: false }],
    ["list_permissions", {}],
  ];
}

export function requests(root) {
  const uri = pathToFileURL(`${root}/notes.txt`).href;
  const argument = { name: "path", value: "sub/" };
  const notifications = { toolsListChanged: true, resourceSubscriptions: [uri] };
  return [
    ["initialize", hello()],
    ["server/discover", {}],
    ["ping", {}],
    ["tools/list", {}],
    ["prompts/list", { cursor: "MA" }],
    ["prompts/get", { name: "summarize_file", arguments: { path: "notes.txt", focus: "all" } }],
    ["prompts/get", { name: "research", arguments: { question: "why" } }],
    ["resources/list", {}],
    ["resources/templates/list", {}],
    ["resources/read", { uri }],
    ["resources/subscribe", { uri }],
    ["resources/unsubscribe", { uri }],
    ["subscriptions/listen", { notifications }],
    ["completion/complete", { ref: { type: "ref/prompt", name: "summarize_file" }, argument }],
    ["logging/setLevel", { level: "debug" }],
    ["tools/call", { name: "file_info", inputResponses: { a: {} }, requestState: "a.b" }],
  ];
}

export function policySettings() {
  return {
    version: 1,
    read: ["root"],
    write: ["root/sub"],
    deny: ["*.{key,pem}", "root/private/**"],
    expose: [".env"],
    clientRoots: true,
    search: {
      provider: "searxng",
      url: "https://searx.example/search",
      fallbacks: [{ provider: "brave", apiKeyFile: "token" }],
      region: "de-de",
    },
    fetch: { hosts: ["*.example.com", "[::1]:8080"], results: true, robots: false },
    network: { allowAddresses: ["10.0.0.0/8"], proxy: "http://proxy.example:3128" },
    disabledTools: ["web_search"],
    limits: { messageBytes: 4096, callSeconds: 1.5 },
    rateLimits: { total: 10, tools: { read_file: 1 } },
    http: {
      listen: "8080",
      tokens: [{ name: "a", file: "token", tools: ["read_file"] }],
      allowedOrigins: ["https://app.example"],
    },
    audit: { file: "audit.jsonl", keep: 2 },
  };
}
