import { existsSync } from "node:fs";
import { join } from "node:path";
import { NAME } from "../../lib/base/product.ts";
import { PROJECT, run } from "../command.ts";

const PEER = "@modelcontextprotocol/server-filesystem";

/** Two published packages make the tree: thousands of small files, and a few of megabytes. */
const TREE = { "date-fns": "4.1.0", "typescript": "5.9.3" };

export interface Subject {
  title: string;
  /** The command that serves a folder. */
  command(root: string): string[];
  readTool: string;
  findTool: string;
}

/** Installs the peer and the tree in `folder`. The peer comes first among the subjects. */
export async function prepare(folder: string): Promise<{ subjects: Subject[]; tree: string }> {
  const packages = Object.entries({ [PEER]: "2.3.0", ...TREE }).map((entry) => entry.join("@"));
  await run(["npm", "install", "--silent", "--ignore-scripts", "--prefix", folder, ...packages]);
  const tree = join(folder, "tree");
  await Deno.mkdir(tree);
  for (const name of Object.keys(TREE)) {
    await Deno.rename(join(folder, "node_modules", name), join(tree, name));
  }

  const ours = (title: string, start: (root: string) => string[]): Subject => ({
    title,
    command: (root) => [...start(root), root, "--offline", "--rate-limit", "0"],
    readTool: "read_file",
    findTool: "find_files",
  });
  const fromSource = (
    read: string,
  ): string[] => [Deno.execPath(), "run", `--allow-read=${read}`, join(PROJECT, "main.ts")];
  const installer = [Deno.execPath(), "run", "-A", join(PROJECT, "scripts/install.ts")];
  await run(installer, { env: { DENO_INSTALL_ROOT: folder }, stderr: "piped" });
  const binary = join(PROJECT, "dist", NAME);
  const subjects: Subject[] = [
    {
      title: "Peer",
      command: (root) => ["node", join(folder, "node_modules", PEER, "dist/index.js"), root],
      readTool: "read_text_file",
      findTool: "search_files",
    },
    ours("`deno run`", fromSource),
    ours("`--isolate`", (root) => [...fromSource(`${root},${PROJECT}`), "--isolate"]),
    ours("Installed", () => [join(folder, "bin", NAME)]),
    ...existsSync(binary) ? [ours("Binary", () => [binary])] : [],
  ];
  return { subjects, tree };
}
