import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { VERSION } from "../lib/base/product.ts";
import { parsePolicy } from "../lib/policy/file.ts";
import { generate } from "../scripts/generate/run.ts";
import { exists, output, PROJECT, test } from "./support/scene.ts";

const read = (path) => Deno.readTextFileSync(join(PROJECT, path)).replaceAll("\r\n", "\n");
const filesIn = (folder) =>
  Array.from(Deno.readDirSync(join(PROJECT, folder)))
    .flatMap(({ name, isDirectory }) =>
      isDirectory ? filesIn(`${folder}/${name}`) : `${folder}/${name}`
    );
const textOf = (...folders) =>
  folders.flatMap(filesIn).filter((path) => path.endsWith(".ts")).map(read).join("\n");
const argumentsOf = (words) =>
  words.match(/(?:[^ "]|"[^"]*")+/g).map((word) => word.replaceAll('"', ""));
const captures = (text, pattern) => {
  const found = Array.from(text.matchAll(pattern), ([, one]) => one);
  assert(found.length > 0, `Nothing matches ${pattern}`);
  return found;
};

Deno.test("the generated files are up to date", async () => {
  for (const [path, text] of Object.entries(await generate())) {
    assertEquals(read(path), text, `Run "deno task generate" for ${path}`);
  }
  assertEquals(JSON.parse(read("deno.json")).version, VERSION);
});

Deno.test("every link in the docs leads to a file and a heading", () => {
  for (const page of ["README.md", "SECURITY.md", ...filesIn("docs")]) {
    for (const [, file, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      assert(exists(join(PROJECT, target)), `${page} links to ${file}`);
      if (anchor) {
        assertMatch(read(target), new RegExp(`^#+ ${anchor.replaceAll("-", ".")}$`, "im"));
      }
    }
  }
});

Deno.test("each security promise names tests that exist", () => {
  const [promises] = captures(read("docs/security.md"), /## Promises and their tests(.*?)##/gs);
  const tests = textOf("tests");
  for (const name of captures(promises, /"([^"]+)"/g)) assert(tests.includes(name), name);
});

Deno.test("each error in the troubleshooting page is one that the server gives", () => {
  const source = textOf("lib");
  for (const text of captures(read("docs/troubleshooting.md"), /^## `(?!Unstable)([^`]+)`/gm)) {
    assert(source.includes(text), text);
  }
});

Deno.test("the code in the docs is that of the examples, and their policies are valid", () => {
  const examples = textOf("examples");
  for (const code of captures(read("README.md") + read("docs/library.md"), /```ts\n(.*?)```/gs)) {
    assert(examples.includes(code), code);
  }
  for (const policy of captures(read("docs/policy.md"), /```jsonc\n(.*?)```/gs)) {
    assertEquals(parsePolicy(policy, "example").version, 1);
  }
});

Deno.test("the README's first command gives a real answer", async () => {
  const [words] = captures(read("README.md"), /^npx -y deno@\S+ (task start .* --offline)$/gm);
  const { code, stdout } = await output({
    command: Deno.execPath(),
    args: argumentsOf(words),
    cwd: PROJECT,
  });
  assertEquals(code, 0);
  assertMatch(stdout, /^lease\.pdf:\d+ .*30 days/s);
});

test("the README's transcript is what the commands print", async (scene) => {
  cpSync(join(PROJECT, "examples/home"), scene.path("home"), { recursive: true });
  const [transcript] = captures(read("README.md"), /```console\n(.*?)```/gs);
  const timeless = (text) => text.replace(/\d{4}-[\d-]+T[\d:]+Z/, "TIME").trim();
  for (const [, words, shown] of transcript.matchAll(/^\$ \S+ (.*)\n((?:[^$].*\n)*)/gm)) {
    const { stdout, stderr } = await scene.run(argumentsOf(words));
    assertEquals(timeless(stdout + stderr), timeless(shown));
  }
});

test("each deno run command in the docs serves what it grants, with no warning", async (scene) => {
  for (const words of captures(read("docs/install.md"), /^deno run (.*main\.ts.*)$/gm)) {
    const client = await scene.adopt(scene.deno(words.split(" "), { cwd: PROJECT })).begin();
    assertStringIncludes(await client.text("read_file", { path: "install.md" }), words);
    const tools = await client.toolNames();
    assertEquals(tools.includes("web_search"), !words.includes("--offline"));
    assertEquals(tools.includes("write_file"), words.includes("--write"));
    assertEquals([(await client.finish()).code, client.stderr], [0, []]);
  }
});

Deno.test("each file and folder that the docs name is there", () => {
  const text = filesIn("docs").map(read).join();
  for (const path of captures(text, /`((?:lib|tests|scripts|tools)\/[\w./]+)`/g)) {
    assert(path === "tools/call" || path === "tools/list" || exists(join(PROJECT, path)), path);
  }
});
