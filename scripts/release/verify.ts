/** Tests this system's files of a release: `deno run -A scripts/release/verify.ts [FOLDER]`. */

import { join, resolve } from "node:path";
import { NAME } from "../../lib/base/product.ts";
import { PROJECT, run } from "../command.ts";
import { checkChecksum } from "./checksums.ts";
import { mcpb } from "./mcpb.ts";
import { namesOf, TARBALL } from "./targets.ts";

/** Between them they load all the code that is loaded on first use. */
const TESTS = [
  "tests/e2e",
  "tests/tools/read_file_test.ts",
  "tests/tools/search_text_test.ts",
  "tests/tools/web_fetch_test.ts",
  "tests/tools/writing_test.ts",
  "tests/shipping/release_test.ts",
];

const release = resolve(Deno.args[0] ?? join(PROJECT, "dist", "release"));
const { folder, executable, archive, bundle } = namesOf(Deno.build.target);
for (const name of [archive, bundle, TARBALL]) checkChecksum(join(release, name));

const unpacked = await Deno.makeTempDir();
try {
  await run(["tar", "-xf", join(release, archive)], { cwd: unpacked });
  await mcpb(["unpack", join(release, bundle), join(unpacked, "bundle")]);
  const prefix = join(unpacked, "npm");
  await run(["npm", "install", "--ignore-scripts", "--prefix", prefix, join(release, TARBALL)]);
  const env = {
    TEST_PACKAGE: join(prefix, "node_modules", NAME),
    TEST_BINARY: join(unpacked, folder, executable),
    TEST_BUNDLE: join(unpacked, "bundle"),
  };
  const flags = ["-A", "--no-check", "--parallel", "--lock=tests/deno.lock", "--filter=(binary)"];
  const args = ["test", ...flags, ...TESTS];
  Deno.exitCode = (await new Deno.Command(Deno.execPath(), { args, env, cwd: PROJECT }).spawn()
    .status).code;
} finally {
  await Deno.remove(unpacked, { recursive: true });
}
