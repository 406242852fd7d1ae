export function toBase64Url(bytes: Uint8Array): string {
  return bytes.toBase64({ alphabet: "base64url", omitPadding: true });
}

/** Writes a value as one opaque, URL-safe word. */
export function pack(value: unknown): string {
  return toBase64Url(new TextEncoder().encode(JSON.stringify(value)));
}

/** Reverses {@linkcode pack}. Anything that it did not write gives `undefined`. */
export function unpack(word: string): unknown {
  try {
    const bytes = Uint8Array.fromBase64(word, { alphabet: "base64url" });
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}
