/**
 * A search that finds nothing is tried again loosely, so the `from` of a cut result must say which
 * try it is in: the strict one with hits so far, the strict one with none, or the loose one.
 */
export type Stage = "strict" | "none" | "loose";

export function readCursor(from: string | undefined): { place?: string; stage: Stage } {
  if (!from) return { stage: "none" };
  const [, place, stage = "strict"] = from.match(/^(.+?)(?:\/\/(none|loose))?$/s)!;
  return { place, stage: stage as Stage };
}

export function cutNote(place: string, stage: Stage): string {
  const from = stage === "strict" ? place : `${place}//${stage}`;
  return `[Cut: continue with from=${JSON.stringify(from)}]`;
}
