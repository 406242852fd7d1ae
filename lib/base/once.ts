/** Defers building a value until it is first used, which keeps start-up short. */
export function once<T>(build: () => T): () => T {
  let value: T | undefined;
  return () => value ??= build();
}
