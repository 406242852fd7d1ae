/** Writes every byte, and waits for as long as the other end takes to read them. */
export function writeAll(
  writer: { writeSync(bytes: Uint8Array): number },
  bytes: Uint8Array,
): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writer.writeSync(at === 0 ? bytes : bytes.subarray(at));
    } catch (error) {
      // A parent process can hand us a pipe that does not block.
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
