import { Failure } from "./failure.ts";

const PATIENCE_MS = 20_000;

/**
 * Takes the system's lock on an open file. It ends when the file is closed or the process dies, so
 * none is ever left behind. If this throws, the caller must close the file.
 */
export async function lockFile(file: Deno.FsFile, signal: AbortSignal): Promise<void> {
  if (file.tryLockSync(true)) return;
  signal.throwIfAborted();
  const { promise: givenUp, reject } = Promise.withResolvers<never>();
  const stop = (): void => reject(signal.reason);
  const busy = new Failure("another program keeps it locked, so nothing was changed; try again");
  const timer = setTimeout(() => reject(busy), PATIENCE_MS);
  signal.addEventListener("abort", stop);
  try {
    // Unlike polling, waiting in the system gets a turn between another process's changes.
    await Promise.race([file.lock(true), givenUp]);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", stop);
  }
}
