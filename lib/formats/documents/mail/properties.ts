/** The properties of an Outlook item, or of one of its recipients or attachments (MS-OXMSG). */

import { Bytes } from "../binary/bytes.ts";
import type { Compound } from "../compound_file.ts";
import { decodeLabelled } from "./charset.ts";

const MESSAGE_CODE_PAGE = 0x3ffd;
const RECORD_BYTES = 16;
/** Times count in units of 100 ns from 1601. */
const EPOCH_MS = Date.UTC(1601, 0);

export class Properties {
  readonly #file: Compound;
  readonly #folder: string;
  /** The values that fit in eight bytes, by id. */
  readonly #fixed = new Map<number, Bytes>();
  readonly #codePage: number | undefined;

  constructor(file: Compound, { folder, parent }: { folder: string; parent?: Properties }) {
    this.#file = file;
    this.#folder = folder;
    const records = new Bytes(file.stream(`${folder}__properties_version1.0`));
    // The header has 32 bytes at the top, 24 in an attached item, and otherwise 8.
    const first = folder === "" ? 32 : folder.endsWith("3701000D/") ? 24 : 8;
    for (let at = first; at + RECORD_BYTES <= records.length; at += RECORD_BYTES) {
      this.#fixed.set(records.u16(at + 2), records.slice(at + 8, 8));
    }
    this.#codePage = this.number(MESSAGE_CODE_PAGE) ?? (parent && parent.#codePage);
  }

  number(id: number): number | undefined {
    return this.#fixed.get(id)?.u32(0);
  }

  /** Such as `2024-05-02 09:30 UTC`. */
  time(id: number): string | undefined {
    const value = this.#fixed.get(id);
    const date = value && new Date(EPOCH_MS + (value.u32(0) + value.u32(4) * 2 ** 32) / 1e4);
    return date && date.getTime() > 0
      ? `${date.toISOString().slice(0, 16).replace("T", " ")} UTC`
      : undefined;
  }

  bytes(id: number, type = "0102"): Uint8Array | undefined {
    return this.#file.stream(
      `${this.#folder}__substg1.0_${id.toString(16).padStart(4, "0")}${type}`,
    );
  }

  /** The first of some texts that is there. */
  async text(...ids: number[]): Promise<string | undefined> {
    for (const id of ids) {
      const wide = this.bytes(id, "001F");
      const narrow = wide ? undefined : this.bytes(id, "001E");
      const end = narrow?.at(-1) === 0 ? -1 : undefined;
      const text = narrow
        ? await decodeLabelled(narrow.subarray(0, end), String(this.#codePage))
        : new TextDecoder("utf-16le").decode(wide).split("\0", 1)[0];
      if (text !== "") return text;
    }
  }

  /** The recipients or the attachments. */
  children(kind: "recip" | "attach"): Properties[] {
    const start = `${this.#folder}__${kind}_version1.0_#`;
    const folders = this.#file.paths.filter((path) => path.startsWith(start))
      .map((path) => path.slice(0, path.indexOf("/", start.length) + 1));
    return [...new Set(folders)].sort().map((folder) =>
      new Properties(this.#file, { folder, parent: this })
    );
  }

  /** The item that an attachment is, if it is one. */
  item(): Properties | undefined {
    const item = new Properties(this.#file, {
      folder: `${this.#folder}__substg1.0_3701000D/`,
      parent: this,
    });
    return item.#fixed.size > 0 ? item : undefined;
  }

  /** The id under which this file keeps a property of appointments, contacts or tasks. */
  idOf(longId: number): number {
    const entries = new Bytes(this.#file.stream("__nameid_version1.0/__substg1.0_00030102"));
    for (let at = 0; at + 8 <= entries.length; at += 8) {
      const isNumbered = entries.u16(at + 4) % 2 === 0;
      if (isNumbered && entries.u32(at) === longId) return 0x8000 + entries.u16(at + 6);
    }
    return -1;
  }
}
