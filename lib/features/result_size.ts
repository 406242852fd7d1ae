import { cutPage, cutPoint } from "../formats/text/paging.ts";
import type { Limits } from "../policy/settings.ts";
import type { Content } from "../protocol/content.ts";

/** Holds any tool's result to the limits. The built-in tools page theirs and never need it. */
export function boundContent(content: Content[], limits: Limits): Content[] {
  const chars = content.reduce((sum, one) => sum + textOf(one).length, 0);
  const bytes = content.reduce((sum, one) => sum + bytesOf(one), 0);
  if (chars <= limits.resultChars && bytes <= limits.mediaBytes) return content;

  // Clients put each block on a line of its own.
  let charsLeft = cutPage(content.map(textOf).join("\n"), limits.resultChars, limits);
  let bytesLeft = limits.mediaBytes;
  const kept = content.flatMap((one): Content[] => {
    const { length } = textOf(one);
    if (length <= charsLeft && bytesOf(one) <= bytesLeft) {
      charsLeft -= length;
      bytesLeft -= bytesOf(one);
      return [one];
    }
    if (one.type !== "text" || charsLeft < 2) return [];
    const text = one.text.slice(0, cutPoint(one.text, charsLeft));
    charsLeft = 0;
    return [{ ...one, text }];
  });
  const limit = chars > limits.resultChars ? "resultChars" : "mediaBytes";
  const note = `[Cut: the result is over limits.${limit} (${limits[limit]}); ask for less]`;
  return [{ type: "text", text: note }, ...kept];
}

function textOf(content: Content): string {
  const holder = content.type === "resource" ? content.resource : content;
  return "text" in holder ? holder.text : "";
}

function bytesOf(content: Content): number {
  const holder = content.type === "resource" ? content.resource : content;
  const base64 = "data" in holder ? holder.data : "blob" in holder ? holder.blob : "";
  const padding = base64.endsWith("==") ? 2 : Number(base64.endsWith("="));
  return Math.floor(base64.length * 3 / 4) - padding;
}
