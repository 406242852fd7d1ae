/**
 * Excel scrambles a workbook whose structure is protected with a fixed, published password, and
 * opens it without asking for one (MS-XLS 2.2.10; MS-OFFCRYPTO 2.3.4 to 2.3.6).
 */

import { Buffer } from "node:buffer";
import { createDecipheriv, createHash } from "node:crypto";
import { Bytes } from "../binary/bytes.ts";
import { type Budget, encrypted } from "../budget.ts";
import { openCompound } from "../compound_file.ts";

const FIXED_PASSWORD = Buffer.from("VelvetSweatshop", "utf16le");
const BLOCK_BYTES = 1024;
const ROUNDS = 50_000;
const SHEET = 0x85;
/** The records that are never scrambled. */
const CLEAR = new Set([0x809, 0x2f, 0x194, 0x195, 0xe1, 0x196, 0x138]);

type KeyOf = (block: number) => Uint8Array;

/**
 * A copy of a workbook's stream in the clear, given the record that describes its encryption.
 *
 * @throws {Failure} If a person chose its password.
 */
export async function clearStream(stream: Bytes, header: Bytes, budget: Budget): Promise<Bytes> {
  const keyOf = keysFor(header);
  if (!keyOf) throw encrypted();
  const clear = new Uint8Array(stream.data);
  for (let at = 0; at < clear.length; at += BLOCK_BYTES) {
    await budget.checkpoint();
    rc4(clear.subarray(at, at + BLOCK_BYTES), keyOf(at / BLOCK_BYTES));
  }
  for (let at = 0; at + 4 <= stream.length; at += 4 + stream.u16(at + 2)) {
    const type = stream.u16(at);
    // Nor is any record's header, or the position of a sheet.
    const kept = CLEAR.has(type) ? stream.u16(at + 2) : type === SHEET ? 4 : 0;
    clear.set(stream.data.subarray(at, at + 4 + kept), at);
  }
  return new Bytes(clear);
}

/** The zip inside a workbook that Excel 2007 protected. Any other file is handed back. */
export async function clearPackage(bytes: Uint8Array, budget: Budget): Promise<Uint8Array> {
  const compound = openCompound(bytes, budget);
  const info = new Bytes(compound.stream("EncryptionInfo"));
  if (info.length < 32 || info.u16(2) !== 2) return bytes;
  const [keyBits, saltAt] = [info.u32(28), 16 + info.u32(8)];
  if (keyBits !== 128) return bytes;
  let hash = digest("sha1", info.slice(saltAt, 16).data, FIXED_PASSWORD);
  for (let round = 0; round < ROUNDS; round++) {
    if (round % 1024 === 0) await budget.checkpoint();
    hash = digest("sha1", littleEndian(round), hash);
  }
  hash = digest("sha1", hash, littleEndian(0));
  const key = digest("sha1", Buffer.concat([hash], 64).map((byte) => byte ^ 0x36)).subarray(0, 16);
  function decipher({ data }: Bytes): Uint8Array {
    const cipher = createDecipheriv("aes-128-ecb", key, null).setAutoPadding(false);
    const blocks = data.subarray(0, data.length - data.length % 16);
    return Buffer.concat([cipher.update(blocks), cipher.final()]);
  }
  const proof = digest("sha1", decipher(info.slice(saltAt + 16, 16)));
  if (!proof.equals(decipher(info.slice(saltAt + 36, 32)).subarray(0, 20))) return bytes;
  const scrambled = new Bytes(compound.stream("EncryptedPackage"));
  return decipher(scrambled.slice(8)).subarray(0, scrambled.u32(0));
}

/** Gives nothing unless the fixed password fits. */
function keysFor(header: Bytes): KeyOf | undefined {
  if (header.length < 54 || header.u16(0) !== 1) return undefined;
  const isOld = header.u16(2) === 1;
  const saltAt = isOld ? 6 : 18 + header.u32(10);
  const salt = header.slice(saltAt, 16).data;
  const keyOf = isOld ? md5Keys(salt) : sha1Keys(salt, header.u32(30) / 8 || 5);
  // Random bytes, then their hash, which the newer scheme opens with its length.
  const hash = isOld ? header.slice(saltAt + 32, 16) : header.slice(saltAt + 36, 20);
  const proof = rc4(Buffer.concat([header.slice(saltAt + 16, 16).data, hash.data]), keyOf(0));
  const fits = digest(isOld ? "md5" : "sha1", proof.subarray(0, 16)).equals(proof.subarray(16));
  return fits ? keyOf : undefined;
}

function md5Keys(salt: Uint8Array): KeyOf {
  const salted = Buffer.concat([digest("md5", FIXED_PASSWORD).subarray(0, 5), salt]);
  const base = digest("md5", ...Array<Uint8Array>(16).fill(salted)).subarray(0, 5);
  return (block) => digest("md5", base, littleEndian(block));
}

function sha1Keys(salt: Uint8Array, length: number): KeyOf {
  const base = digest("sha1", salt, FIXED_PASSWORD);
  return (block) => {
    const key = digest("sha1", base, littleEndian(block)).subarray(0, length);
    return length === 5 ? Buffer.concat([key], 16) : key;
  };
}

function digest(algorithm: string, ...parts: Uint8Array[]): Buffer {
  return createHash(algorithm).update(Buffer.concat(parts)).digest();
}

function littleEndian(number: number): Uint8Array {
  return Uint8Array.of(number, number >> 8, number >> 16, number >> 24);
}

/** Changes `data` in place, and hands it back. */
function rc4(data: Uint8Array, key: Uint8Array): Uint8Array {
  const state = new Uint8Array(256).map((_, index) => index);
  function swap(a: number, b: number): void {
    const held = state[a];
    state[a] = state[b];
    state[b] = held;
  }
  for (let i = 0, j = 0; i < 256; i++) swap(i, j = j + state[i] + key[i % key.length] & 255);
  for (let at = 0, j = 0; at < data.length; at++) {
    const i = at + 1 & 255;
    swap(i, j = j + state[i] & 255);
    data[at] ^= state[state[i] + state[j] & 255];
  }
  return data;
}
