import { fileURLToPath } from "node:url";

export const PROJECT: string = fileURLToPath(new URL("..", import.meta.url));

/** Runs a program in the project's folder, and returns its stdout. Throws if it fails. */
export async function run(
  [command, ...args]: string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  const child = new Deno.Command(command, { cwd: PROJECT, stderr: "inherit", ...options, args });
  const { success, stdout } = await child.output();
  if (!success) throw new Error(`Cannot go on: "${[command, ...args].join(" ")}" failed`);
  return new TextDecoder().decode(stdout);
}

export function deno(args: string[], options?: Deno.CommandOptions): Promise<string> {
  return run([Deno.execPath(), ...args], options);
}

/** Removes a folder with all that it holds, if it is there. */
export async function discard(path: string): Promise<void> {
  await Deno.remove(path, { recursive: true }).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });
}
