/** Credentials are made at run time, so that no scanner flags the repository. */

import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";

export const HEX = "0123456789abcdef";
export const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
export const ALNUM = `${BASE32}0189abcdefghijklmnopqrstuvwxyz`;

/** The same arguments give the same text. */
export function noise(length, alphabet = ALNUM, seed = "") {
  const byte = (at) => createHash("sha256").update(`${seed} ${length} ${at}`).digest()[0];
  return Array.from({ length }, (_, at) => alphabet[byte(at) % alphabet.length]).join("");
}

export const base64 = (text) => Buffer.from(text).toString("base64");

export const marker = (word, type = "RSA ") => `-----${word} ${type}PRIVATE ${"KEY"}-----`;

/** The lines of a key's body. The last is short, and some start with a sign. */
export function keyLines(count = 6) {
  const lines = Array.from({ length: count }, (_, at) => noise(64, `${ALNUM}+/`, at));
  return [...lines, `/${noise(63)}`, `${noise(31)}/+${noise(31, ALNUM, 1)}`, `${noise(10)}==`];
}

export const TOKENS = [
  ["AK", "IA", noise(16, BASE32)],
  ["AI", "za", noise(35)],
  ["ghp", "_", noise(36)],
  ["github_pat", "_", `${noise(22)}_${noise(59)}`],
  ["glrt", "-", noise(20)],
  ["glpat", "-", `${noise(40)}.01.${noise(9)}`],
  ["whsec", "_", noise(32)],
  ["hvs", ".", noise(95)],
  ["AGE-SECRET", "-KEY-1", noise(58, BASE32)],
  ["xoxb", "-", `1234567890-1234567890-${noise(24)}`],
  ["sk", "-ant-api03-", `${noise(93)}AA`],
  ["sk", "_live_", noise(24)],
  ["SG", ".", `${noise(22)}.${noise(43)}`],
  ["dapi", "", noise(32, HEX)],
  ["dop", "_v1_", noise(64, HEX)],
  ["shpat", "_", noise(32, HEX)],
  ["npm", "_", noise(36)],
  ["BS", "A", noise(28)],
].map((parts) => parts.join(""));
