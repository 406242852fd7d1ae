import { attempt } from "./attempt.ts";

/** Makes the names in a folder durable. Not every system can open a folder. */
export async function syncFolder(real: string): Promise<void> {
  using folder = attempt(() => Deno.openSync(real));
  await folder?.sync().catch(() => {});
}
