import { Failure } from "../base/failure.ts";
import { isLink } from "../base/is_link.ts";
import { sameFile } from "../base/same_file.ts";
import type { Source } from "../formats/source.ts";
import { MOVED, type Place, retryIfMoved, verifyIdentity } from "./verify.ts";

/** A regular file that is proven to be the one that was checked. */
export class OpenFile implements Source, Disposable {
  readonly size: number;
  #cursor = 0;
  #isOpen = true;
  /** The latest read. Detection and decoding both want the start of a file. */
  #held: { position: number; bytes: Uint8Array } | undefined;

  private constructor(readonly handle: Deno.FsFile, readonly info: Deno.FileInfo) {
    this.size = info.size;
  }

  static open(place: Place, options: Deno.OpenOptions = { read: true }): OpenFile {
    return retryIfMoved(() => {
      const since = Date.now();
      // Opening a pipe or a device can block for ever, so the type is checked first.
      const named = Deno.lstatSync(place.real);
      if (isLink(named)) throw MOVED;
      if (named.isDirectory) throw new Failure("it is a folder; use list_directory");
      if (!named.isFile) {
        throw new Failure("it is a pipe, a socket or a device, not a regular file");
      }
      const handle = Deno.openSync(place.real, options);
      try {
        const info = handle.statSync();
        if (!sameFile(info, named)) throw MOVED;
        verifyIdentity(place, { info, since });
        return new OpenFile(handle, info);
      } catch (error) {
        handle.close();
        throw error;
      }
    });
  }

  read(position: number, length: number, spare?: Uint8Array): Uint8Array {
    const wanted = Math.max(0, Math.min(length, this.size - position));
    const held = this.#held?.bytes;
    if (held && this.#held!.position === position && held.length >= wanted) {
      return held.subarray(0, wanted);
    }
    const bytes = spare?.subarray(0, wanted) ?? new Uint8Array(wanted);
    if (position !== this.#cursor) this.handle.seekSync(position, Deno.SeekMode.Start);
    let filled = 0;
    while (filled < wanted) {
      const count = this.handle.readSync(bytes.subarray(filled));
      if (!count) break;
      filled += count;
    }
    this.#cursor = position + filled;
    if (spare) return bytes.subarray(0, filled);
    this.#held = { position, bytes: bytes.subarray(0, filled) };
    return this.#held.bytes;
  }

  [Symbol.dispose](): void {
    if (this.#isOpen) this.handle.close();
    this.#isOpen = false;
    this.#held = undefined;
  }
}
