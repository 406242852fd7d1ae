/**
 * Damage to a file. Blind damage would end at the first checksum or compressed stream, so most goes
 * to what a container holds, and the container is then built again.
 */

import { Buffer } from "node:buffer";
import { crc32, deflateSync, inflateSync } from "node:zlib";
import { attempt } from "../../lib/base/attempt.ts";
import { Budget } from "../../lib/formats/documents/budget.ts";
import { openCompound } from "../../lib/formats/documents/compound_file.ts";
import { listZip, unpack } from "../../lib/formats/documents/zip.ts";
import { bytesSource } from "../../lib/formats/source.ts";
import { compound } from "../formats/documents/compound_builder.ts";
import { zip } from "../formats/documents/builders.ts";
import { damageText, timesFor } from "./damage_text.ts";

const EDGES = [0, 1, 2, 0x7f, 0x80, 0xff, 0x100, 0x1000, 0x7fff, 0xffff, 0x10000, 2 ** 31 - 1]
  .concat(2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1);

/** No reader looks at these parts of an Office file, so damage there would be wasted. */
const UNREAD = /theme|thumbnail|settings|docProps|fontTable|Configurations|Summary|CompObj|\/$/i;

const budget = () => new Budget({ maxBytes: 64 << 20, checkpoint: () => undefined });
const textOf = (bytes) => Buffer.from(bytes).toString("latin1");
const bytesOf = (text) => Buffer.from(text, "latin1");

/** Most changes keep every offset, since a shift would spoil all that follows it. */
export function damageBinary(mutator, bytes) {
  if (mutator.oneIn(10) || bytes.length < 8) return mutator.damage(bytes);
  const copy = Buffer.from(bytes);
  const width = mutator.pick([1, 1, 2, 2, 4]);
  const place = () => mutator.below(mutator.oneIn(6) ? Math.min(64, last) : last);
  const last = copy.length - width;
  let at = place();
  // Padding makes up much of some formats.
  for (let tries = 0; tries < 4 && copy[at] === copy[at + 1]; tries++) at = place();
  if (mutator.oneIn(20)) {
    const piece = copy.subarray(at, at + 1 + mutator.below(40));
    const run = Buffer.alloc(piece.length * timesFor(mutator, piece.length), piece);
    return Buffer.concat([copy.subarray(0, at), run, copy.subarray(at)]);
  }
  const value = mutator.pick([
    mutator.pick(EDGES),
    mutator.pick(EDGES),
    mutator.below(2 ** 32),
    copy.readUIntLE(at, width) + mutator.pick([1, 2, 2 ** 32 - 1]),
    copy.readUIntLE(place(), width),
  ]);
  copy[mutator.oneIn(5) ? "writeUIntBE" : "writeUIntLE"](value % 256 ** width, at, width);
  return copy;
}

/** Damages, drops or replaces one of the named parts. A larger one is chosen more often. */
async function damageParts(mutator, parts) {
  const names = Object.keys(parts).filter((name) => !UNREAD.test(name));
  if (names.length === 0) return parts;
  const [one, other] = [mutator.pick(names), mutator.pick(names)];
  const name = parts[one].length > parts[other].length ? one : other;
  const { [name]: part, ...rest } = parts;
  if (mutator.oneIn(30)) return mutator.oneIn(2) ? rest : { ...parts, [one]: parts[other] };
  if (mutator.oneIn(30)) return { ...rest, [damageText(mutator, name).slice(0, 999)]: part };
  return { ...parts, [name]: await damageFile(mutator, part) };
}

async function damageZip(mutator, bytes) {
  const [source, limit, parts] = [bytesSource(bytes), budget(), {}];
  for (const entry of listZip(source, limit)) {
    parts[entry.name] = await unpack(source, entry, limit);
  }
  const options = { stored: mutator.oneIn(4), zip64: mutator.oneIn(8) };
  return zip(await damageParts(mutator, parts), options);
}

async function damageCompound(mutator, bytes) {
  const { paths, stream } = openCompound(bytes, budget());
  const parts = Object.fromEntries(paths.map((path) => [path, stream(path)]));
  return compound(await damageParts(mutator, parts));
}

/** A reader finds objects again when offsets are wrong, so only a stream's length is mended. */
async function damagePdf(mutator, bytes) {
  const text = textOf(bytes);
  const stream = mutator.pick([...text.matchAll(/(?<!end)stream\r?\n(.*?)\r?\nendstream/dgs)]);
  if (!stream || mutator.oneIn(3)) return bytesOf(damageText(mutator, text));
  const [start, end] = stream.indices[1];
  const inflated = attempt(() => inflateSync(bytesOf(stream[1])));
  const damaged = await damageFile(mutator, inflated ?? bytesOf(stream[1]));
  const data = textOf(inflated ? deflateSync(damaged) : damaged);
  const length = text.lastIndexOf("/Length ", start);
  const head = text.slice(length, start).replace(/\d+(?: 0 R)?/, data.length);
  return bytesOf(text.slice(0, length) + head + data + text.slice(end));
}

function damagePng(mutator, bytes) {
  const png = Buffer.from(bytes);
  const starts = [];
  for (let at = 8; at + 12 <= png.length; at += 12 + png.readUInt32BE(at)) starts.push(at);
  const at = mutator.pick(starts) ?? 8;
  const end = at + 8 + png.readUInt32BE(at);
  const [tag, old] = [png.subarray(at + 4, at + 8), png.subarray(at + 8, end)];
  const inflated = textOf(tag) === "IDAT" && attempt(() => inflateSync(old));
  const data = inflated ? deflateSync(damageBinary(mutator, inflated)) : damageBinary(mutator, old);
  const chunk = Buffer.concat([Buffer.alloc(4), tag, data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return Buffer.concat([png.subarray(0, at), chunk, png.subarray(end + 4)]);
}

function damageJson(mutator, bytes) {
  return Buffer.from(JSON.stringify(mutator.mutate(JSON.parse(Buffer.from(bytes).toString()))));
}

const CONTAINERS = [
  ["PK\x03\x04", damageZip],
  ["\xd0\xcf\x11\xe0", damageCompound],
  ["%PDF", damagePdf],
  ["\x89PNG", damagePng],
];

/** A copy with one change, in the file itself or at any depth inside it. */
export async function damageFile(mutator, bytes) {
  const start = textOf(bytes.subarray(0, 400));
  const inside = CONTAINERS.find(([signature]) => start.startsWith(signature))?.[1] ??
    (/^\{\s*"/.test(start) && mutator.oneIn(2) && damageJson);
  if (inside && !mutator.oneIn(6)) {
    try {
      return await inside(mutator, bytes);
    } catch {
      // It is locked, or an earlier change has broken it.
    }
  }
  const isText = !bytes.subarray(0, 400).some((byte) => byte < 9);
  return isText ? bytesOf(damageText(mutator, textOf(bytes))) : damageBinary(mutator, bytes);
}

/** A copy with a few changes. */
export async function spoil(mutator, bytes) {
  for (let left = mutator.pick([1, 1, 2, 3, 6]); left > 0; left--) {
    bytes = await damageFile(mutator, bytes);
  }
  return bytes;
}
