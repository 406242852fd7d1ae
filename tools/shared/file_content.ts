import { formatSize } from "../../lib/base/bytes.ts";
import type { FileContent } from "../../lib/files/content.ts";
import type { Limits } from "../../lib/policy/settings.ts";
import type { Content } from "../../lib/protocol/content.ts";

type Page = Extract<FileContent, { type: "text" }>;
type Shown = Extract<Content, { type: "text" | "image" | "audio" }>;

/** All that a read gives. Models are not told what an image or a sound is, so a line follows each. */
export function showContent(content: FileContent, limits: Limits): Content[] {
  const pictures = (content.pictures ?? []).flatMap(({ parts, note }): Content[] => [
    ...parts.map(({ mimeType, bytes }): Content => ({
      type: "image",
      mimeType,
      data: bytes.toBase64(),
    })),
    { type: "text", text: note },
  ]);
  if (content.type === "text") return [{ type: "text", text: showPage(content) }, ...pictures];
  if (content.pictures) return pictures;
  const media = showMedia(content, limits);
  if (media.type === "text") return [media];
  return [media, {
    type: "text",
    text: `[Sound, ${content.mimeType}, ${formatSize(content.size)}]`,
  }];
}

/**
 * A page as a model reads it: exactly its text, after one line if it is cut or its encoding is a
 * guess. `via` names the tool that continues it, where that is not the one that was called.
 */
export function showPage(page: Page, via = ""): string {
  const { text, next, guessedEncoding, otherEncodings: others } = page;
  const notes: string[] = [];
  if (next) {
    const column = next.column > 1 ? ` column=${next.column}` : "";
    notes.push(`Cut: continue with ${via && `${via} `}offset=${next.offset}${column}`);
  }
  if (guessedEncoding) {
    const rivals = others?.join(" or ") || "with the right one";
    const instead = others ? `, and a weak one; if it looks wrong, pass encoding ${rivals}` : "";
    notes.push(`Decoded as ${guessedEncoding}, which is a guess${instead}`);
  }
  return notes.length > 0 ? `[${notes.join(". ")}]\n${text}` : text;
}

/** An image or a sound as itself, and any other file as its type and size. */
export function showMedia(content: Exclude<FileContent, Page>, limits: Limits): Shown {
  const { type, mimeType, size, bytes, advice } = content;
  if (type !== "binary" && bytes) return { type, mimeType, data: bytes.toBase64() };
  const why = advice ??
    (type === "binary"
      ? "it has no text to show"
      : size > limits.mediaBytes
      ? `it is over limits.mediaBytes (${formatSize(limits.mediaBytes)})`
      : "it holds a secret that cannot be masked");
  const exact = size < 1024 ? "" : ` (${size} bytes)`;
  return { type: "text", text: `[Binary file, ${mimeType}, ${formatSize(size)}${exact}: ${why}]` };
}
