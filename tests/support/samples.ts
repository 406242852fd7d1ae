import { Buffer } from "node:buffer";

export const PNG = Uint8Array.fromBase64(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNgYPgPAAEDAQAIicLsAAAAAElFTkSuQmCC",
);
export const WAV = Uint8Array.fromBase64(
  "UklGRiYAAABXQVZFZm10IBAAAAABAAEAQB8AAEAfAAABAAgAZGF0YQIAAACAgA==",
);

/** Made up, and put together here so that no scanner takes this file for a leak. */
export const SECRET = ["ghp", "Zq8".repeat(12)].join("_");

export const bytes = (...parts) =>
  new Uint8Array(Buffer.concat(parts.map((one) => Buffer.from(one))));
export const latin1 = (text) => bytes(Buffer.from(text, "latin1"));
export const utf16le = (text) => bytes(Buffer.from(text, "utf16le"));
export const utf16be = (text) => bytes(Buffer.from(text, "utf16le").swap16());

export function numbered(count, suffix = "") {
  return Array.from({ length: count }, (_, at) => `line ${at + 1}${suffix}\n`).join("");
}
