import { quote } from "../../base/failure.ts";
import { plural } from "../../base/plural.ts";
import { bytesSource, type Source } from "../source.ts";
import { Budget, type ExtractOptions } from "./budget.ts";
import { listMembers, membersOf } from "./members.ts";
import type { Block, SectionStart } from "./reader.ts";
import { loadReader } from "./readers.ts";
import { type DocumentKind, FORMATS } from "./table.ts";

export type { ExtractOptions };

/** A page, a slide or the like, and where it starts in the text. */
export interface Section extends Pick<SectionStart, "name" | "isScan"> {
  kind: SectionStart["section"];
  /** Its first line, from 1. */
  line: number;
  /** Such as `page 3` or `sheet "Q1"`. A name in it is not masked. */
  label: string;
}

export interface Extracted {
  /** With Markdown for its structure, and "\n" line ends. */
  text: string;
  lines: number;
  sections: Section[];
}

/** A text that is longer, in characters or in lines, may not come in one result. */
const LONG = { chars: 10_000, lines: 1000 };
const MAX_NAMES = 50;

/**
 * Extracts a document's text. Its bytes are left as they were.
 *
 * @throws {Failure} With a clause that gives the cause and the way out, if the document is
 * encrypted, damaged or over the limit.
 */
export async function extractDocument(
  kind: DocumentKind,
  content: Uint8Array | Source,
  options: ExtractOptions,
): Promise<Extracted> {
  const budget = new Budget(options);
  const source = content instanceof Uint8Array ? bytesSource(content) : content;
  const blocks = await blocksOf(kind, source, { ...options, budget });
  let extracted = join(blocks);
  const isLong = extracted.text.length > LONG.chars || extracted.lines > LONG.lines;
  const notes = [isLong && overviewOf(blocks), scansIn(extracted)].filter(Boolean).join("\n");
  if (options.hasOverview && notes) extracted = join([notes, ...blocks]);
  // The running count leaves out separators.
  if (extracted.text.length > options.maxBytes) budget.reserve(Infinity);
  return extracted;
}

/** The text alone of {@linkcode extractDocument}. */
export async function extractText(
  kind: DocumentKind,
  bytes: Uint8Array,
  options: ExtractOptions,
): Promise<string> {
  return (await extractDocument(kind, bytes, options)).text;
}

async function blocksOf(
  kind: DocumentKind,
  source: Source,
  options: ExtractOptions & { budget: Budget },
): Promise<Block[]> {
  const { budget, raw = false, onlySheet, pageRange, memberHint: hint } = options;
  const onlyPages = pageRange && ((page: number) => page >= pageRange[0] && page <= pageRange[1]);
  const { isArchive, memberNoun: noun } = FORMATS[kind];
  const reader = await loadReader(FORMATS[kind]);
  const bytes = isArchive ? new Uint8Array() : source.read(0, source.size);
  const blocks = await reader.blocks(bytes, budget, { raw, onlySheet, onlyPages });
  if (!noun) return blocks;
  const members = await membersOf(reader, source, options);
  const isListed = isArchive || members.shown.length + members.hidden > 0;
  return isListed ? [...blocks, listMembers(members, { noun, hint, budget })] : blocks;
}

function join(blocks: Block[]): Extracted {
  const texts: string[] = [];
  const sections: Section[] = [];
  let line = 1;
  for (const block of blocks) {
    if (typeof block !== "string") {
      const { section: kind, name, isScan } = block;
      const label = `${kind} ${name ? quote(name) : sections.length + 1}`;
      sections.push({ kind, name, isScan, line, label });
    }
    const text = (typeof block === "string" ? block : block.text).replace(/\r\n?/g, "\n");
    if (text === "") continue;
    texts.push(text);
    line += 2;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) line++;
  }
  const text = texts.length === 0 ? "" : `${texts.join("\n\n")}\n`;
  return { text, lines: Math.max(0, line - 2), sections };
}

/** Names the sections, or says how many there are unless the first heading does. */
function overviewOf(blocks: Block[]): string | undefined {
  const starts = blocks.filter((block) => typeof block !== "string");
  if (starts.length < 2) return undefined;
  const [{ section, text }] = starts;
  const count = plural(starts.length, section);
  if (!starts.some(({ name }) => name)) {
    const isSaid = text.split("\n", 1)[0].includes(`1 of ${starts.length}`);
    return isSaid ? undefined : `[${count}; choose some with pages]`;
  }
  const isSheet = section === "sheet";
  const names = starts.flatMap(({ name }, index) =>
    !name ? [] : isSheet ? quote(name) : `${index + 1} ${quote(name)}`
  );
  const list = names.slice(0, MAX_NAMES).join(", ") + (names.length > MAX_NAMES ? " and more" : "");
  return `[${count}: ${list}; choose ${isSheet ? "one with sheet" : "some with pages"}]`;
}

function scansIn({ sections }: Extracted): string | undefined {
  const first = sections.findIndex(({ isScan }) => isScan) + 1;
  return first > 0 ? `[To see a scanned page, choose it, as with pages="${first}"]` : undefined;
}
