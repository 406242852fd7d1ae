/** Reads a file once, for all that later searches need to know of it. */

import { Failure, quote } from "../../base/failure.ts";
import { FORMATS } from "../../formats/documents/table.ts";
import { bytesSource } from "../../formats/source.ts";
import { hasMask, maskSecrets } from "../../secrets/find.ts";
import { type Item, itemOf } from "../item.ts";
import { OpenFile } from "../open_file.ts";
import { type Reading, readingOf } from "../reading.ts";
import type { Scope } from "../scope.ts";
import type { Place } from "../verify.ts";
import { versionOf } from "../version.ts";
import { countLines, wholeText } from "./blocks.ts";
import { spellingsToSign } from "./marks.ts";
import { MAX_SIGNED_BYTES, sign, type Signature } from "./signature.ts";
import { HEAD_BYTES, type Unseen, UNSEEN_IN, unseenInText } from "./unseen.ts";

/** A page, a slide, a sheet or a member, and the line at which it starts in an extract. */
export interface Section {
  line: number;
  label: string;
  /** In a member: how many lines of the extract come before that. */
  shift?: number;
}

/** The text of a document and then of its members, masked. */
export interface Extract {
  /** In UTF-8. */
  bytes: Uint8Array;
  sections: Section[];
}

export interface Facts {
  /** Absent if the file was too fresh to have one. Such facts are used once. */
  version: string | undefined;
  kind: "text" | "binary" | "document" | "scan" | "cloud" | "unreadable";
  /** Why a document is unreadable. */
  problem?: string;
  /** What of a document's members is missing from its extract, and why. */
  gap?: string;
  /** What it or its members hold beyond the text that is searched. */
  unseen?: Unseen[];
  /** Present if it has members. Which of them are denied depends on this version of the rules. */
  rulesVersion?: number;
  signature?: Signature;
  /** Whether the signature is of the bytes as they are, secrets and all. */
  isRaw?: boolean;
  /** Whether it is a text that is known to hold no secret. */
  isClean?: boolean;
  extract?: Extract;
}

export function hasExtract({ kind }: Facts): boolean {
  return kind === "document" || kind === "scan";
}

/** Goes by the text that `read_file` shows, so that lines and masks are the same. */
export async function study(scope: Scope, place: Place): Promise<Facts> {
  const { maskSecrets: mask, checkpoint } = scope;
  using file = OpenFile.open(place);
  const version = versionOf(file.info);
  try {
    const reading = await readingOf(scope, file, place.real);
    if (!reading) return { version, kind: "binary" };
    const { format, source } = reading;
    if (format) {
      return { version, ...await studyDocument(scope, itemOf(file, place.real), reading) };
    }
    const unseen = unseenIn(reading);
    if (source.size > MAX_SIGNED_BYTES) return { version, kind: "text", unseen };
    const text = await wholeText(reading, { mask, checkpoint });
    const signature = sign(bytesSource(new TextEncoder().encode(text)), { isRaw: false });
    return { version, kind: "text", unseen, signature, isClean: !hasMask(text) };
  } catch (error) {
    scope.signal.throwIfAborted();
    if (!(error instanceof Failure)) throw error;
    return { version, kind: "unreadable", problem: error.message };
  }
}

function unseenIn({ format, source }: Reading): Unseen[] | undefined {
  if (!format) return unseenInText(source.read(0, HEAD_BYTES));
  return UNSEEN_IN[format] && [UNSEEN_IN[format]];
}

async function studyDocument(
  scope: Scope,
  holder: Item,
  reading: Reading,
): Promise<Omit<Facts, "version">> {
  const { maskSecrets: mask, checkpoint } = scope;
  const shown = (text: string): string => mask ? maskSecrets(text) : text;
  const sections: Section[] = [];
  const facts: Omit<Facts, "version"> = { kind: "document" };
  let text = "";
  let lines = 0;

  async function add(reading: Reading, member?: string): Promise<void> {
    const shift = member === undefined ? undefined : lines;
    if (member) sections.push({ line: lines + 1, label: member, shift });
    for (const { line, label, isScan } of reading.sections) {
      const labels = [member, shown(label)].filter(Boolean);
      sections.push({ line: lines + line, label: labels.join(", "), shift });
      if (isScan) facts.kind = "scan";
    }
    const unseen = unseenIn(reading);
    if (unseen) facts.unseen = [...new Set([...facts.unseen ?? [], ...unseen])];
    const own = await wholeText(reading, { mask, checkpoint });
    text += own === "" || own.endsWith("\n") ? own : `${own}\n`;
    lines += countLines(own);
  }

  await add(reading);
  const format = FORMATS[reading.format!];
  if (format.memberNoun) {
    const { version } = scope.locator.rules;
    const { readMembers } = await import("./inside.ts");
    const { count, gap } = await readMembers(scope, {
      holder,
      format,
      take: (name, reading) => add(reading, `member ${quote(shown(name))}`),
    });
    if (count > 0) Object.assign(facts, { rulesVersion: version, gap: gap && shown(gap) });
  }
  const bytes = new TextEncoder().encode(text);
  const spellings = spellingsToSign(text);
  const signed = spellings.length > 1 ? new TextEncoder().encode(spellings.join("")) : bytes;
  const signature = sign(bytesSource(signed), { isRaw: false });
  return { ...facts, signature, extract: { bytes, sections } };
}

/** Where a line of an extract is to `read_file`, and the label of what holds it. */
export function placeOf(
  extract: Pick<Extract, "sections"> | undefined,
  line: number,
): { line: number; label?: string; isInMember: boolean } {
  const { label, shift } = extract?.sections.findLast((section) => section.line <= line) ?? {};
  return { line: line - (shift ?? 0), label, isInMember: shift !== undefined };
}
