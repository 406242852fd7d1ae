/** A zip archive as a list of files. */

import { concat } from "../../base/bytes.ts";
import { decode, detectEncoding, SAMPLE_BYTES } from "../text/encoding.ts";
import type { Member, Reader } from "./reader.ts";
import { listZip, unpack, type ZipEntry } from "./zip.ts";

export const reader: Reader = {
  blocks: () => Promise.resolve([]),

  async members(source, budget) {
    const entries = listZip(source, budget);
    const encoding = await encodingOfNames(entries);
    const members: Member[] = [];
    for (const entry of entries) {
      const { legacyName, size, time, isLocked, isLink } = entry;
      const name = legacyName && encoding
        ? decode(legacyName, encoding).replaceAll("\\", "/")
        : entry.name;
      if (name.endsWith("/")) continue;
      const remark = [dayOf(time), isLocked && "encrypted", isLink && "a link"].filter(Boolean);
      members.push({
        name,
        size,
        remark: remark.join(", "),
        bytes: (now = { source, budget }) => unpack(now.source, entry, now.budget),
      });
    }
    return members;
  },
};

/** Windows writes names in its own code page and does not say which. Nothing means UTF-8. */
async function encodingOfNames(entries: ZipEntry[]): Promise<string | undefined> {
  const names = entries.filter(({ name }) => name.includes("\ufffd")).slice(0, 1000)
    .flatMap(({ legacyName }) => legacyName ? [legacyName, Uint8Array.of(0x0a)] : []);
  if (names.length === 0) return undefined;
  return (await detectEncoding(concat(names).subarray(0, SAMPLE_BYTES)))?.name ?? "ibm437";
}

function dayOf(time: number): string | undefined {
  const [year, month, day] = [1980 + (time >>> 25), time >>> 21 & 15, time >>> 16 & 31];
  // Tools that keep no times write the first day that the format has.
  if (year === 1980) return undefined;
  return [year, month, day].map((part) => String(part).padStart(2, "0")).join("-");
}
