import { attempt } from "../base/attempt.ts";

/** File times lag behind the clock by up to a tick. */
const TICK_MS = 50;

/**
 * A stamp that every later change of a file alters, so that what was learnt from its bytes can be
 * kept under it. Gives nothing while the last change is so recent that another could get the same
 * times. Take it before reading the bytes.
 */
export function versionOf({ dev, ino, size, mtime, ctime }: Deno.FileInfo): string | undefined {
  // A program can set the time of modification back, but not the time of change.
  if (!mtime || !ctime || !ino) return undefined;
  const [modified, changed] = [mtime.getTime(), ctime.getTime()];
  // Deno may give the time of change in whole seconds, and FAT keeps only every other second.
  const grain = changed % 1000 !== 0 ? 0 : modified % 1000 !== 0 ? 1000 : 2000;
  if (changed + grain + TICK_MS > Date.now()) return undefined;
  // An index keeps many, and a concatenated string would hold on to all its pieces.
  return [dev, ino, size, modified, changed].join(" ");
}

/** Unlike a version, a fresh file has one too, so two changes within one tick may share it. */
export function stampOf({ ino, size, mtime, ctime }: Deno.FileInfo): string {
  return `${ino} ${size} ${mtime?.getTime()} ${ctime?.getTime()}`;
}

/** Nothing, if no file is there. */
export function stampAt(real: string): string | undefined {
  return attempt(() => stampOf(Deno.lstatSync(real)));
}
