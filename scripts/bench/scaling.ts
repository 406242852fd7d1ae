/** How the cost of large folders, logs and messages grows. */

import { join } from "node:path";
import { growth, type Job } from "./growth.ts";

const LINE = `${"2026-01-01 12:00:00 GET /index.html 200 ".padEnd(99, "-")}\n`;

function fill(root: string, scale: number): void {
  for (let folder = 0; folder < 100 * scale; folder++) {
    Deno.mkdirSync(join(root, `many/${folder}`), { recursive: true });
    for (let file = 0; file < 50; file++) {
      Deno.writeTextFileSync(join(root, `many/${folder}/${file}.txt`), LINE.repeat(20));
    }
  }
  const block = LINE.repeat(100_000);
  for (let count = 0; count < 10 * scale; count++) {
    Deno.writeTextFileSync(join(root, "log"), block, { append: true });
  }
}

const RUNS: Record<string, Job["run"]> = {
  "`find_files`, 5,000 files": (client) => client.call("find_files", { pattern: "*.md" }),
  "`search_text`, 5,000 files": (client) =>
    client.call("search_text", { pattern: "404", path: "many" }),
  "`search_text`, a 100 MB log": (client) =>
    client.call("search_text", { pattern: "404", path: "log" }),
  "`read_file`, the last page of it by line number": (client, scale) =>
    client.call("read_file", { path: "log", offset: scale * 1e6 - 100 }),
  "A message of 1.5 MB": (client, scale) =>
    client.call("list_permissions", { padding: LINE.repeat(scale * 15_000) }),
};

export function scaling(): Promise<void> {
  return growth(Object.entries(RUNS).map(([title, run]) => ({ title, fill, run })));
}
