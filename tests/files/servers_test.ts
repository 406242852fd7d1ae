import { assertEquals } from "@std/assert";
import { test } from "../support/scene.ts";

for (const share of [true, false]) {
  const kind = share ? "one state folder" : "a state folder each";
  test(`two servers that edit one file lose no edit (${kind})`, async (scene) => {
    const lines = (word) => Array.from({ length: 120 }, (_, at) => `${word} ${at}.\n`);
    const root = scene.folder({ a: lines("old").join("") });
    const clients = await Promise.all(
      [0, 1].map((at) =>
        scene.connect(["--write", root, "--state", scene.path(`state-${share || at}`)])
      ),
    );
    await Promise.all(
      lines("old").map((old_text, at) => {
        const edits = [{ old_text, new_text: `new ${at}.\n` }];
        return clients[at % 2].text("edit_file", { path: "a", edits });
      }),
    );
    assertEquals(scene.read("root/a"), lines("new").join(""));
    assertEquals(Array.from(Deno.readDirSync(root), ({ name }) => name), ["a"]);
  });
}
