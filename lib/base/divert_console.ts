/** Sends all console output to stderr. One stray line on stdout would break the protocol. */
export function divertConsole(): void {
  const { error } = console;
  // Counters, timers and groups print through these.
  for (const method of ["log", "info", "debug", "dir", "dirxml", "table"] as const) {
    console[method] = error;
  }
}
