import { decode, detectEncoding, nameOfLabel, SAMPLE_BYTES } from "../../text/encoding.ts";

/**
 * Decodes a piece of a mail by its label. Mail programs label wrongly often enough that one which
 * is unknown, or which does not fit the bytes, gives way to the bytes themselves.
 */
export async function decodeLabelled(bytes: Uint8Array, label = ""): Promise<string> {
  const seen = await detectEncoding(bytes.subarray(0, SAMPLE_BYTES));
  const name = /ascii/i.test(label) ? undefined : nameOfLabel(label);
  if (name && seen?.basis !== "certain") {
    const text = decode(bytes, name);
    if (!text.includes("\ufffd") || name !== "utf-8") return text;
  }
  return decode(bytes.subarray(seen?.bom), seen?.name ?? "utf-8");
}
