import { printable } from "../base/printable.ts";
import { writeAll } from "../base/write_all.ts";

/** A command line that cannot be used. */
export class UsageError extends Error {}

/** Prints text as whole lines. A pipe gets it as it is; a terminal gets nothing that could drive it. */
export function print(text: string, stream: typeof Deno.stdout = Deno.stdout): void {
  const safe = stream.isTerminal() ? text.replace(/[^\n\t]+/g, printable) : text;
  try {
    writeAll(stream, new TextEncoder().encode(safe.endsWith("\n") ? safe : `${safe}\n`));
  } catch (error) {
    // The reader has seen enough, as `head` does.
    if (error instanceof Deno.errors.BrokenPipe) Deno.exit(0);
    throw error;
  }
}

export function printError(text: string): void {
  print(text, Deno.stderr);
}
