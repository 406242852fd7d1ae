import { mediaKind } from "../formats/media.ts";
import { decode } from "../formats/text/encoding.ts";
import { adviceFor, promisesContent } from "../formats/unreadable.ts";
import { findSecrets, MASK_MARGIN } from "../secrets/find.ts";
import type { FileContent, ReadOptions } from "./content.ts";
import type { Item } from "./item.ts";
import { numbersIn, spellNumbers } from "./page_numbers.ts";
import { checkWholeSize } from "./reading.ts";
import type { Scope } from "./scope.ts";

const WINDOW_BYTES = 1 << 19;

/** A file that has no text: its type, and its bytes where they may be given. */
export async function readMedia(
  scope: Scope,
  { source, path }: Item,
  { mimeType, fit, raw, pages }: { mimeType: string } & ReadOptions,
): Promise<FileContent> {
  const { limits, checkpoint } = scope;
  const { size } = source;
  const type = mediaKind(mimeType) ?? "binary";
  const isFitted = fit && !raw && (type === "image" || mimeType === "image/bmp");
  if (isFitted) checkWholeSize(scope, source);
  const held = isFitted || size <= limits.mediaBytes ? source.read(0, size) : undefined;
  const bytes = held && !await bytesHoldSecret(scope, held) ? held : undefined;
  if (type === "binary" && !isFitted) {
    const advice = adviceFor(mimeType) ??
      (mimeType.endsWith("octet-stream") && promisesContent(path) ? MISNAMED : undefined);
    return { type, mimeType, size, bytes, ...advice && { advice } };
  }
  if (type === "audio" || !fit || !held) return { type, mimeType, size, bytes };
  if (!bytes) return { type, mimeType, size, advice: "it holds a secret that cannot be masked" };

  const { fitImage, proveWhole } = await import("../formats/images/fit.ts");
  if (raw) {
    const note = await proveWhole(bytes, checkpoint);
    return { type: "image", mimeType, size, pictures: [{ parts: [{ mimeType, bytes }], note }] };
  }
  const { parts, note, rest } = await fitImage(bytes, {
    maxBytes: limits.mediaBytes,
    pick: pages ? (count) => numbersIn(pages, { count, noun: "part" }) : undefined,
    checkpoint,
  });
  const cut = rest.length > 0 ? `\n[Cut: continue with pages="${spellNumbers(rest)}"]` : "";
  return { type: "image", mimeType, size, pictures: [{ parts, note: note + cut }] };
}

const MISNAMED = "it is not what its name says, so it is damaged, locked or not fully downloaded";

/** Bytes cannot be masked, and a few of them in front would make any text file look like an image. */
export async function bytesHoldSecret(
  { maskSecrets, checkpoint }: Scope,
  bytes: Uint8Array,
): Promise<boolean> {
  for (let at = 0; maskSecrets && at < bytes.length; at += WINDOW_BYTES) {
    const window = bytes.subarray(at, at + WINDOW_BYTES + 4 * MASK_MARGIN);
    if (findSecrets(decode(window, "latin1").replaceAll("\0", "")).length > 0) return true;
    await checkpoint();
  }
  return false;
}
