import { Failure } from "../../base/failure.ts";
import type { Source } from "../source.ts";
import { Budget } from "./budget.ts";
import { openCompound } from "./compound_file.ts";
import { listZip, unpack } from "./zip.ts";

/** Telling a format must be cheap. Of a file that needs more than this, the name is believed. */
const MAX_BYTES = 32 << 20;

/** What a table's `mark` is tested on in a container. A damaged one has none. */
export async function marksOf(source: Source, container: "zip" | "ole"): Promise<string[]> {
  const budget = new Budget({ maxBytes: MAX_BYTES, checkpoint: () => undefined });
  try {
    if (container === "ole") {
      if (source.size > MAX_BYTES) return [];
      const { paths } = openCompound(source.read(0, source.size), budget);
      return paths.filter((path) => !path.includes("/"));
    }
    const entries = listZip(source, budget);
    const names = entries.map(({ name }) => name);
    const type = entries.find(({ name, size }) => name === "mimetype" && size < 200);
    if (!type) return names;
    return [new TextDecoder().decode(await unpack(source, type, budget)).trim(), ...names];
  } catch (error) {
    if (error instanceof Failure) return [];
    throw error;
  }
}
