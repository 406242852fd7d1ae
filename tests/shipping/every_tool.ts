/** One short day's work, in which every file tool is used. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { join } from "node:path";
import { exists, fixture } from "../support/scene.ts";

export const OPTIONS = ["--trash"];

export function dayFolder(scene) {
  return scene.folder({
    "Notes/Café plan.md": "Tuesday\r\nOrder the oat milk\r\n",
    "Notes/.env": "KEY=1\n",
    "report.pdf": fixture("report.pdf"),
  }, "My Files");
}

/** `root` is a `dayFolder` that the client may write in. Paths have the system's own separator. */
export async function useEveryTool(client, root) {
  const unused = new Set(await client.toolNames());
  const use = (name, args) => (unused.delete(name), client.text(name, args));
  const onDisk = (path) => Deno.readTextFileSync(join(root, path));
  const plan = join("Notes", "Café plan.md");
  const [draft, copy, moved] = ["new.txt", "copy.txt", "moved.txt"].map((name) =>
    join("Drafts", "2026", name)
  );

  assert((await use("list_permissions", {})).includes(root));
  assertMatch(await use("list_directory", { path: join(root, "Notes") }), /Café plan\.md/);
  assertEquals(await use("find_files", { pattern: join("Notes", "*.md") }), "Notes/Café plan.md");
  assertMatch(await use("search_text", { pattern: "milk$", regex: true }), /plan\.md:2:/);
  assertMatch(await use("file_info", { path: plan }), /file/);
  assertMatch(await use("read_file", { path: join(root, "report.pdf") }), /Quarterly report/);
  assertMatch(await use("read_files", { paths: [plan, "report.pdf"] }), /oat milk[^]*Quarterly/);

  assertMatch(await use("find_passages", { query: "ordering milk" }), /^Notes\/Café plan\.md:/);

  await use("create_directory", { path: join("Drafts", "2026") });
  await use("write_file", { path: draft, content: "first" });
  await use("write_file", { path: join(root, draft), content: "second", mode: "overwrite" });
  await use("copy_file", { source: draft, destination: copy });
  await use("move_file", { source: copy, destination: moved });
  assertEquals([onDisk(moved), exists(join(root, copy))], ["second", false]);
  await use("edit_file", { path: plan, edits: [{ old_text: "oat", new_text: "soy" }] });
  assertEquals(onDisk(plan), "Tuesday\r\nOrder the soy milk\r\n");

  await use("write_file", { path: plan, content: "Pay\n", mode: "append" });
  await use("trash_file", { path: "Drafts" });
  assert(!exists(join(root, "Drafts")));
  for (const path of ["Drafts", moved, draft, plan, plan]) await use("undo_change", { path });
  assertEquals([onDisk(copy), onDisk(draft)], ["second", "first"]);
  assertEquals(onDisk(plan), "Tuesday\r\nOrder the oat milk\r\n");

  assertEquals([...unused], [], "Each tool belongs in this scenario");
  assertEquals(client.logs.filter(({ level }) => level !== "info"), []);
}
