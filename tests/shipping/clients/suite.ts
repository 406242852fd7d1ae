/** What the model is shown when a real agent stands between it and the server. See `run.ts`. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { RUN_FLAGS } from "../../../scripts/compile.ts";
import { fixture, output, test } from "../../support/scene.ts";
import { greyPng } from "../tour.ts";
import { AGENTS, BUILD } from "./agents.ts";

// A link with no address yet is not among Deno's interfaces, so the kernel is asked.
const links = Deno.readTextFileSync("/proc/net/dev").match(/\S+(?=:)/g);
if (links.join() !== "lo") {
  throw new Error(
    `Cannot start the agents: this network has ${links}; use "deno task test:clients"`,
  );
}

const numbered = (text) => Array.from({ length: 9000 }, (_, at) => `${at + 1} ${text}\n`).join("");

/** The agent cut nothing from the page, so the note leads to the very next line. */
function assertWholePage(text) {
  const shown = Array.from(
    text.replaceAll("\\n", "\n").matchAll(/(\d+) [~頁]/g),
    ([, line]) => Number(line),
  );
  const next = Number(text.match(/\[Cut: continue with offset=(\d+)/)[1]);
  assertEquals(shown, Array.from({ length: next - 1 }, (_, at) => at + 1));
}

const matching = (pattern) => (text) => assertMatch(text, pattern);

const CALLS = [
  ["read_file", { path: "report.pdf" }, matching(/Quarterly report/)],
  ["read_file", { path: "short.txt" }, assertWholePage],
  ["read_file", { path: "japanese.txt" }, assertWholePage],
  ["read_file", { path: "picture.png" }, matching(/Image.*64×48/)],
  ["read_file", { path: ".env" }, matching(/Cannot read .*\.env/)],
  ["search_text", { pattern: "needle" }, matching(/plan\.md:1/)],
  ["write_file", { path: "new.txt", content: "written" }, matching(/Created/)],
].map(([name, args, check]) => ({ name, args, check }));

/** Answers each turn with the next call. `turns` holds what the agent sent. */
function mockModel(scene, agent) {
  const turns = [];
  const { url } = scene.mock(({ url, body }) => {
    if (!/responses|streamGenerateContent|completions/.test(url.pathname)) {
      return new Response("", { status: 404 });
    }
    const request = JSON.parse(body);
    // Without tools, it is asking for a title.
    const isTurn = request.tools?.length > 0 && turns.push(request);
    const events = agent.events(isTurn && CALLS[turns.length - 1], `call_${turns.length}`);
    return new Response(events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join(""), {
      headers: { "content-type": "text/event-stream" },
    });
  });
  return { url, turns };
}

/** The bundle, made to start as late as it does through npx. */
function slowServer(scene) {
  cpSync(join(BUILD, "server"), scene.path("server"), { recursive: true });
  const delay = "await new Promise((resolve) => setTimeout(resolve, 2000));";
  return scene.file("server/main.js", delay + scene.read("server/main.js"));
}

for (const agent of AGENTS) {
  test(`${agent.name} shows the model what the server says`, async (scene) => {
    const { url, turns } = mockModel(scene, agent);
    const granted = scene.folder({
      "report.pdf": fixture("report.pdf"),
      "short.txt": numbered("~"),
      "japanese.txt": numbered("頁をめくると、その先にもまだ長い文章が続いている。"),
      "picture.png": greyPng(64, 48),
      "plan.md": "needle\n",
      ".env": "KEY=1\n",
    }, "my notes");
    const env = {
      HOME: scene.folder(agent.settings(url), "home"),
      PATH: Deno.env.get("PATH"),
      DENO_NO_UPDATE_CHECK: "1",
      ...agent.env(url),
    };
    const cwd = scene.folder({}, "workspace");
    const configure = [
      ...[Deno.execPath(), "run", ...RUN_FLAGS, slowServer(scene), "--isolate"],
      ...["config", agent.name, "--write", granted, "--offline", "--apply"],
    ];
    for (const [command, ...args] of [configure, agent.command]) {
      const signal = AbortSignal.timeout(180_000);
      const { code, stderr } = await output({ command, args, env, cwd, signal });
      assertEquals(code, 0, stderr);
    }

    const results = agent.results(turns.at(-1));
    assertEquals(results.length, CALLS.length);
    CALLS.forEach(({ check }, at) => check(results[at]));
    assert(JSON.stringify(turns.at(-1)).includes("iVBORw0KGgo"), "The image arrives");
    assertEquals(scene.read("my notes/new.txt"), "written");
    assert(JSON.stringify(turns[0]).includes(granted), "The instructions name the folder");
  });
}
