/**
 * Removes characters that a model reads and a person cannot see: Unicode tags, bidi controls,
 * zero-width characters, variation selectors and control codes. One joiner or emoji selector may
 * stay after a character of a script that needs it, since a single one can spell nothing.
 */
export function removeInvisible(text: string): string {
  return text.replace(
    /(?:\p{Default_Ignorable_Code_Point}|[^\P{Cc}\t\n]|[\ufff9-\ufffb])+/gu,
    (run, at: number) =>
      /^(?:\ufe0f?\u200d|\u200c|\ufe0f)$/.test(run) && text.charCodeAt(at - 1) > 0x5ff ? run : "",
  );
}
