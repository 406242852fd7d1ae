import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { dirname, join, sep } from "node:path";
import { VERSION } from "../../lib/base/product.ts";
import { deno } from "../../scripts/command.ts";
import { RUN_FLAGS } from "../../scripts/compile.ts";
import { checkChecksum, writeChecksums } from "../../scripts/release/checksums.ts";
import { thirdPartyLicenses } from "../../scripts/release/licenses.ts";
import { MCPB, MCPB_FLAGS } from "../../scripts/release/mcpb.ts";
import { withJsr } from "../../scripts/release/use_jsr.ts";
import { DENO_ENV, eachWall, fixture, PROJECT, test, UNIX, WALLS } from "../support/scene.ts";
import { duckDuckGoPage, results } from "../support/search_pages.ts";
import { tourFiles, tourFolder } from "./tour.ts";

/** `scripts/release/verify.ts` sets this to an unpacked bundle. */
const BUNDLE = Deno.env.get("TEST_BUNDLE");
const released = { only: Boolean(BUNDLE) };

test("the notices cover Deno, every locked package and PDF.js", async () => {
  const text = await thirdPartyLicenses();
  const { npm } = JSON.parse(Deno.readTextFileSync(join(PROJECT, "deno.lock")));
  for (const id of Object.keys(npm)) assert(text.includes(`\n${id.replace(/(?!^)@/, " ")}`), id);
  assertMatch(text, /^Deno [^]*?Copyright .* the Deno authors\s+Permission is hereby granted/);
  assertMatch(text, /LICENSE_PDFJS\n=+\s+Apache License/);
  assertMatch(text, /^lib\/formats\/text\/encodings\/NOTICE\n=+\n\n\S/m);
});

test("a file that changed after its checksum was taken is refused", (scene) => {
  writeChecksums(scene.folder({ "a.zip": "abc" }));
  assertMatch(scene.read("root/SHA256SUMS"), /^ba7816bf[\da-f]{56} {2}a\.zip\n$/);
  checkChecksum(scene.path("root/a.zip"));
  assertThrows(() => checkChecksum(scene.file("root/a.zip", "abd")), Error, "its checksum");
});

test("a published build takes every @std name from JSR", () => {
  const { imports } = JSON.parse(withJsr(Deno.readTextFileSync(join(PROJECT, "deno.json"))));
  assertMatch(imports["@std/cli/parse-args"], /^jsr:@std\/cli@[\d.]+\/parse-args$/);
  assert(!JSON.stringify(imports).includes("deno-std"));
});

test("every route has one version, one Deno and the same variables", () => {
  const read = (path) => Deno.readTextFileSync(join(PROJECT, path));
  const { version, optionalDependencies } = JSON.parse(read("package.json"));
  assertEquals(version, VERSION);
  const denos = [".ci/run", ".github/workflows/test.yml", ".github/workflows/release.yml"]
    .map((path) => read(path).match(/(?<=deno@|deno.version: )\d[\d.]+/i)[0]);
  assertEquals(new Set([...denos, ...Object.values(optionalDependencies)]).size, 1);
  const variables = (command) => command.match(/--allow-env=(\S+)/)[1].split(",").sort();
  assertEquals(
    variables(JSON.parse(read("deno.json")).tasks.start),
    variables(RUN_FLAGS.join(" ")),
  );
});

eachWall("the executable has all that it loads on first use", async (scene) => {
  await tourFiles(await scene.connect(["--write", tourFolder(scene)]));
}, { only: WALLS.includes("binary") });

eachWall("the npm package has all that it loads on first use", async (scene) => {
  const launcher = join(Deno.env.get("TEST_PACKAGE"), "scripts/npm/launcher.cjs");
  const args = [launcher, "--write", tourFolder(scene), "--offline"];
  const env = { ...DENO_ENV, XDG_STATE_HOME: scene.stateHome };
  await tourFiles(await scene.adopt({ command: "node", args, env }).begin());
}, released);

eachWall("a template's empty --write= grants nothing", async (scene) => {
  const client = await scene.connect(["--write=", scene.folder({ "a.txt": "hello" })]);
  assertEquals(await client.text("read_file", { path: "a.txt" }), "hello");
  assert(!(await client.toolNames()).includes("write_file"));
});

eachWall("the archive holds the executable and its papers", (scene) => {
  const folder = dirname(scene.launch([]).command);
  assertEquals(
    Array.from(Deno.readDirSync(folder), ({ name }) => name.replace(/\.exe$/, "")).sort(),
    ["LICENSE", "README.md", "THIRD_PARTY_LICENSES.txt", "mcp-secure-local"],
  );
}, released);

/** The command that the bundle format's own library makes of a person's answers. */
async function commandFor(userConfig) {
  const manifest = JSON.parse(Deno.readTextFileSync(join(BUNDLE, "manifest.json")));
  const options = { manifest, userConfig, extensionPath: BUNDLE, pathSeparator: sep };
  const code = `import { getMcpConfigForManifest } from "${MCPB}";
    console.log(JSON.stringify(await getMcpConfigForManifest(JSON.parse(Deno.args[0])) ?? null));`;
  return JSON.parse(await deno(["eval", ...MCPB_FLAGS, code, JSON.stringify(options)]));
}

/** Starts that command, with a mock in place of DuckDuckGo. */
async function start(scene, userConfig) {
  const { command, args } = await commandFor(userConfig);
  // A client may unpack it so.
  if (UNIX) Deno.chmodSync(join(BUNDLE, "mcp-secure-local"), 0o600);
  const { url } = scene.mock(() => duckDuckGoPage(results(1)));
  const env = { XDG_STATE_HOME: scene.stateHome };
  return scene.adopt({ command, args: [...args, "--search-url", url], env, cwd: scene.base })
    .begin();
}

eachWall("the bundle does not start until a folder is chosen", async () => {
  assertEquals(await commandFor({}), null);
}, released);

eachWall("the bundle reads the chosen folders and searches, and writes nothing", async (scene) => {
  const read = [scene.folder({ "r.pdf": fixture("report.pdf") }), scene.folder({}, "my notes")];
  const client = await start(scene, { read });
  assertMatch(await client.text("read_file", { path: "r.pdf" }), /Quarterly report/);
  assertEquals(await client.text("read_file", { path: scene.file("my notes/a.txt", "hi") }), "hi");
  await client.failure("read_file", { path: scene.file("out/b.txt", "private") });
  assertMatch(await client.text("web_search", { query: "deno" }), /Title 1/);
  assert(!(await client.toolNames()).includes("write_file"));
}, released);

eachWall("the bundle writes in one folder, and its search can be turned off", async (scene) => {
  const write = scene.folder({}, "my drafts");
  const client = await start(scene, { read: [scene.folder()], write, search: false });
  await client.text("write_file", { path: join(write, "a.txt"), content: "new" });
  assertEquals(scene.read("my drafts/a.txt"), "new");
  await client.failure("write_file", { path: scene.path("root/a.txt"), content: "new" });
  assert(!(await client.toolNames()).includes("web_search"));
}, released);
