/** The reference material belongs to others, so it lives outside the project. */

import { join } from "node:path";

const FOLDER = Deno.env.get("REFERENCE_DIR");
if (!FOLDER) {
  throw new Error(
    "Cannot run the reference tests: set REFERENCE_DIR to the folder with captures/ and spec/",
  );
}

export function reference(...names) {
  return join(FOLDER, ...names);
}

export function filesIn(name) {
  const files = Array.from(Deno.readDirSync(reference(name)), (entry) => entry.name);
  return files.filter((file) => file !== "README.md").sort();
}
