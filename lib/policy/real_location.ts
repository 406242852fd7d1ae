import { attempt } from "../base/attempt.ts";
import { basename, dirname, join } from "../base/path.ts";
import { holds } from "./environment.ts";

/**
 * The real location of a path that may not exist yet, as far as permissions allow finding it. A
 * name is found in whichever Unicode form the disk has it.
 */
export function realLocation(path: string): string {
  const whole = realPath(path);
  if (whole !== undefined || dirname(path) === path) return whole ?? path;
  const [folder, name] = [realLocation(dirname(path)), basename(path)];
  const forms = new Set([name, name.normalize("NFD"), name.normalize("NFC")]);
  return forms.values().map((form) => realPath(join(folder, form))).find(Boolean) ??
    join(folder, name);
}

function realPath(path: string): string | undefined {
  return holds({ name: "read", path }) ? attempt(() => Deno.realPathSync(path)) : undefined;
}
