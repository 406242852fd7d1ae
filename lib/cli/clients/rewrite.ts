import { attempt } from "../../base/attempt.ts";
import { exists } from "../../base/exists.ts";
import { Failure } from "../../base/failure.ts";
import { dirname } from "../../base/path.ts";
import {
  createFile,
  discard,
  renameOver,
  renameToFreeName,
  temporaryBeside,
} from "../../files/write/atomic.ts";
import { bytesSource } from "../../formats/source.ts";
import { holds } from "../../policy/environment.ts";

export interface Rewritten {
  changed: boolean;
  /** Where the earlier content is, if there was any and it changed. */
  backup?: string;
}

/** Changes or creates a text file in one step, after copying it. A link to it stays a link. */
export async function rewrite(path: string, change: (text: string) => string): Promise<Rewritten> {
  checkPermissions(path);
  const real = exists(path) ? attempt(() => Deno.realPathSync(path)) : path;
  if (!real) throw new Failure("it is a link that leads nowhere");
  checkPermissions(real);
  const info = exists(real) ? Deno.statSync(real) : undefined;
  if (info && !info.isFile) throw new Failure("it is not a regular file");
  const bytes = info ? Deno.readFileSync(real) : new Uint8Array();
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  const text = attempt(() => decoder.decode(bytes));
  if (text === undefined || text.includes("\0")) throw new Failure("it is not UTF-8");

  const changed = change(text);
  if (changed === text) return { changed: false };
  // Replacing a file does not ask its mode, but its owner meant it.
  if (info) Deno.openSync(real, { write: true }).close();
  Deno.mkdirSync(dirname(path), { recursive: true });
  const backup = info && freeBackupName(path);
  // The backup has the file's own mode, since such files hold keys.
  const like = {
    mode: info?.mode ? info.mode & 0o777 : undefined,
    owner: info,
    checkpoint: (): undefined => {},
  };
  if (backup) await createFile(placeOf(backup), { ...like, content: bytesSource(bytes) });
  const place = placeOf(real);
  const temporary = temporaryBeside(place);
  try {
    await createFile(temporary, {
      ...like,
      content: bytesSource(new TextEncoder().encode(changed)),
    });
    if (info) await renameOver(temporary.real, { place, before: info });
    else renameToFreeName(temporary.real, real);
  } finally {
    discard(temporary.real);
  }
  return { changed: true, backup };
}

function checkPermissions(file: string): void {
  const path = dirname(file);
  if (holds({ name: "read", path }) && holds({ name: "write", path })) return;
  throw new Failure(`Deno needs --allow-read=${path} and --allow-write=${path}`);
}

function placeOf(real: string): { real: string; base: string } {
  return { real, base: dirname(real) };
}

/** The first backup is the one from before us, so none is ever replaced. */
function freeBackupName(path: string): string {
  for (let count = 1;; count++) {
    const name = `${path}${count > 1 ? `.${count}` : ""}.bak`;
    if (!exists(name)) return name;
  }
}
