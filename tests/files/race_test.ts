import { assert, assertEquals } from "@std/assert";
import { textOf } from "../support/peer.ts";
import { eachWall, link, UNIX } from "../support/scene.ts";

/** Swaps `d` between a folder and a link, and rests for random moments so that both are met. */
const SWAPPER = `
  const rest = () => { for (const end = performance.now() + Math.random() ** 4; performance.now() < end;); };
  for (;;) for (const name of ["folder", "link"]) {
    try { Deno.renameSync(name, "d"); } catch { Deno.removeSync("d", { recursive: true }); continue; }
    rest();
    Deno.renameSync("d", name);
  }`;

function swapping(scene) {
  const out = scene.folder({ a: "OUTSIDE", "OUTSIDE-name": "" }, "out");
  const root = scene.folder({ "folder/a": "inside", link: link(out) });
  scene.adopt(scene.deno(["-A", scene.file("swap.js", SWAPPER)], { cwd: root }));
  return root;
}

eachWall("a folder that is swapped for a link never shows outside content", async (scene) => {
  const client = await scene.connect([swapping(scene), "--rate-limit", "0", "--log-level", "off"]);
  const calls = [
    ["read_file", { path: "d/a" }],
    ["read_file", { path: "d/a" }],
    ["list_directory", { path: "d" }],
    ["search_text", { pattern: "side", ignore_case: true }],
  ];
  let [inside, refused] = [0, 0];
  for (let round = 0; round < 1000 || inside === 0 || refused === 0; round++) {
    const results = await Promise.all(calls.map((call) => client.call(...call)));
    for (const text of results.map(textOf)) {
      assert(!/OUTSIDE|Internal error/.test(text), text);
      inside += text === "inside";
      refused += /outside the granted|was moved/.test(text);
    }
  }
}, { only: UNIX });

eachWall("a folder that is swapped for a link never takes a write outside", async (scene) => {
  const client = await scene.connect(["--write", swapping(scene), "--log-level", "off"]);
  const calls = [
    ["write_file", { path: "d/a", content: "written", mode: "append" }],
    ["edit_file", { path: "d/a", edits: [{ old_text: "OUT", new_text: "IN" }] }],
  ];
  for (let round = 0; round < 600; round++) {
    for (const call of calls) {
      // A lock that a failed change left behind would hold up the next one.
      const text = textOf(await client.call(...call));
      assert(!/keeps it locked|Internal error/.test(text), text);
    }
  }
  const outside = Array.from(
    Deno.readDirSync(scene.path("out")),
    ({ name, isFile }) => isFile ? scene.read(`out/${name}`) : "",
  );
  assertEquals(outside.join(""), "OUTSIDE");
}, { only: UNIX });
