/** A result, and below it what the changes of the call have to tell. */
export function withNotes(result: string, { notes }: { notes: readonly string[] }): string {
  return [result, ...notes.map((note) => `[${note}]`)].join("\n");
}
