import { assert, assertEquals } from "@std/assert";
import { connect, snapshot } from "../support/library.ts";
import { pause } from "../support/peer.ts";
import { fc, holdsFor } from "../support/property.ts";
import { test, UNIX } from "../support/scene.ts";

const TREE = { a: "a\n", b: "b\r\n", "d/a": "da\n", "d/e/b": "deb" };
const path = fc.constantFrom("a", "b", "c", "d", "d/a", "d/e", "d/e/b", "n", "n/a", "n/m/a");
const content = fc.constantFrom("", "a", "b\n", "ab\n".repeat(30_000));
const step = fc.oneof(
  fc.tuple(
    fc.constant("write_file"),
    fc.record({ path, content, mode: fc.constantFrom("create", "overwrite", "append") }),
  ),
  fc.tuple(
    fc.constant("edit_file"),
    fc.record({ path, edits: fc.constant([{ old_text: "a", new_text: "ba", replace_all: true }]) }),
  ),
  fc.tuple(
    fc.constantFrom("move_file", "copy_file"),
    fc.record({ source: path, destination: path }),
  ),
  fc.tuple(fc.constantFrom("trash_file", "create_directory"), fc.record({ path })),
);

test("any sequence of changes, undone in reverse, gives each earlier tree", async (scene) => {
  let [runs, undone] = [0, 0];
  await holdsFor(fc.array(step, { minLength: 12, maxLength: 12 }), 12, async (steps) => {
    const root = scene.folder(TREE, `root${runs++}`);
    const client = await connect(scene, { write: [root], trash: true });
    const made = [];
    for (const [name, args] of steps) {
      const before = snapshot(root);
      const { isError, content: [{ text }] } = await client.call(name, args);
      if (isError || /already exists/.test(text)) assertEquals(snapshot(root), before);
      else made.push([args.path ?? args.destination, before]);
    }
    for (const [path, before] of made.toReversed()) {
      await client.text("undo_change", { path });
      assertEquals(snapshot(root), before);
      undone++;
    }
  });
  assert(undone > 40);
});

test("changes by servers that are killed at any moment are all undone", async (scene) => {
  const root = scene.folder(TREE);
  const before = snapshot(root);
  const rounds = Number(Deno.env.get("KILL_ROUNDS") ?? 4);
  const round = fc.tuple(fc.array(step, { minLength: 40, maxLength: 40 }), fc.nat(20), fc.nat(6));
  for (
    const pair of Object.values(
      Object.groupBy(
        await fc.sample(fc.noBias(round), { seed: 2, numRuns: rounds * 2 }),
        (_, at) => at >> 1,
      ),
    )
  ) {
    await Promise.all(pair.map(async ([steps, count, delay]) => {
      const client = await scene.connect(["--write", root, "--trash"]);
      const calls = steps.map(([name, args]) => client.call(name, args).catch(() => {}));
      await calls[count];
      await pause(delay);
      await client.kill();
    }));
  }
  const { code, stdout, stderr } = await scene.run(["undo", "--since", "1d"]);
  assertEquals([code, stderr], [0, ""]);
  assert(stdout.split("\n").length > 10);
  assertEquals(snapshot(root), before);
});

test("what a kill leaves half made is cleared by the next change", async (scene) => {
  const root = scene.folder({ log: "1\n", a: "a" });
  const client = await connect(scene, { write: [root] });
  const before = snapshot(root);
  /** Makes the last change look interrupted, and leaves the disk as `leave` does. */
  async function interrupt(name, args, leave) {
    await client.text(name, args);
    const [last] = [...Deno.readDirSync(`${scene.stateHome}/undo`)].map(({ name }) => name)
      .filter((name) => name !== "lock").sort().reverse();
    const path = `${scene.stateHome}/undo/${last}`;
    const text = Deno.readTextFileSync(path);
    Deno.writeTextFileSync(path, text.replace('"ended"', '"begun"'));
    leave(JSON.parse(text.split("\n")[0]));
    const state = ["--state", scene.stateHome];
    await scene.run(["call", "create_directory", "path=.", "--write", root, ...state]);
    assertEquals(snapshot(root), before);
  }
  await interrupt(
    "write_file",
    { path: "log", content: "22\n", mode: "append" },
    () => Deno.truncateSync(`${root}/log`, 3),
  );
  await interrupt(
    "write_file",
    { path: "x/y/z", content: "z" },
    ({ temporary }) => Deno.renameSync(`${root}/x/y/z`, temporary),
  );
  await interrupt(
    "move_file",
    { source: "a", destination: "b" },
    () => Deno.linkSync(`${root}/b`, `${root}/a`),
  );
}, { only: UNIX });

for (const shared of [true, false]) {
  test(`two servers' edits of one file all land, ${shared ? "with" : "without"} one history`, async (scene) => {
    const lines = (word) =>
      [0, 1].flatMap((id) => Array.from({ length: 60 }, (_, at) => `${id} ${at} ${word}\n`));
    const root = scene.folder({ a: lines("old").join("") });
    await Promise.all([0, 1].map(async (id) => {
      const client = await scene.connect(["--write", root, ...shared ? [] : ["--state", `s${id}`]]);
      await Promise.all(
        lines("").slice(id * 60, id * 60 + 60).flatMap((line) => {
          const [old_text, new_text] = ["old", "new"].map((word) => `${line.trim()} ${word}\n`);
          return [
            client.text("edit_file", { path: "a", edits: [{ old_text, new_text }] }),
            client.text("write_file", { path: "new/log", content: line, mode: "append" }),
          ];
        }),
      );
    }));
    assertEquals(scene.read("root/a"), lines("new").join(""));
    assertEquals(scene.read("root/new/log").split("\n").length, 121);
    assertEquals(Object.keys(snapshot(root)).length, 3);
  });
}
