import { attempt } from "./attempt.ts";

/** Whether a name is taken. A link counts, wherever it leads. */
export function exists(path: string): boolean {
  return attempt(() => Deno.lstatSync(path)) !== undefined;
}
