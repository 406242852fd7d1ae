import { assert, assertEquals, assertMatch } from "@std/assert";
import { pause } from "../support/peer.ts";
import { fc } from "../support/property.ts";
import { eachWall, LINUX, output, test, UNIX } from "../support/scene.ts";

test("a kill at any moment of 200 replacements leaves the old content or the new", async (scene) => {
  const version = (number) => `${number}\n`.padStart(8, "0").repeat(1 << 15);
  const path = scene.file("root/a", version(0));
  const delays = await fc.sample(fc.noBias(fc.integer({ min: 0, max: 12 })), {
    seed: 1,
    numRuns: 25,
  });
  let current = 0;
  for (const delay of delays) {
    const client = await scene.connect(["--write", scene.path("root")]);
    const replace = (number) =>
      client.text("write_file", { path, content: version(number), mode: "overwrite" });
    await replace(++current);
    const queued = Array.from({ length: 8 }, (_, at) => replace(current + at + 1));
    const answers = Promise.allSettled(queued);
    await queued[delay % 4];
    await pause(delay);
    await client.kill();
    const answered = (await answers).filter(({ status }) => status === "fulfilled").length;
    const text = Deno.readTextFileSync(path);
    const found = parseInt(text);
    assert(text === version(found), "The file is torn");
    assert(found >= current + answered && found <= current + 8, "An answered write was lost");
    current += 8;
  }
});

/** A real, tiny disk, where the system lets a user mount one. */
const MOUNTS = LINUX &&
  await output({ command: "unshare", args: ["-rm", "mount", "-t", "tmpfs", "x", "/tmp"] })
    .then(({ code }) => code === 0, () => false);

eachWall("a full disk leaves the original, and says so", async (scene) => {
  const root = scene.folder();
  const { command, args, env } = scene.launch(["--write", root]);
  const shell = MOUNTS
    ? ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=128k x "$0" && exec "$@"', root]
    : ["sh", "-c", 'trap "" XFSZ; ulimit -f 200; exec "$@"', "sh"];
  const client = await scene.adopt({
    command: shell[0],
    args: [...shell.slice(1), command, ...args],
    env: { PATH: Deno.env.get("PATH"), ...env },
  }).begin();
  const large = "x".repeat(300_000);
  await client.text("write_file", { path: "a", content: "original" });
  for (
    const [name, args] of [
      ["write_file", { path: "a", content: large, mode: "overwrite" }],
      ["write_file", { path: "a", content: large, mode: "append" }],
      ["write_file", { path: "b", content: large }],
      ["edit_file", { path: "a", edits: [{ old_text: "original", new_text: large }] }],
    ]
  ) {
    assertMatch(
      await client.failure(name, args),
      /(?:disk is full|larger than).* nothing was changed/,
    );
    assertEquals(await client.text("read_file", { path: "a" }), "original");
    assertEquals(await client.text("list_directory"), "a  8 B");
  }
}, { only: UNIX });
