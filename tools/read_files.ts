import { Failure } from "../lib/base/failure.ts";
import { showName } from "../lib/base/show_name.ts";
import type { Context } from "../lib/features/context.ts";
import { defineTool } from "../lib/features/tool.ts";
import { NOTE_CHARS, pageCaps } from "../lib/formats/text/paging.ts";
import type { Limits } from "../lib/policy/settings.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";
import { showMedia, showPage } from "./shared/file_content.ts";

/** A smaller share would be all note and no text. */
const LEAST_SHARE = 2 * NOTE_CHARS;

/** How much of a page a text takes, in characters. */
type Weigh = (text: string) => number;

interface Part {
  text: string;
  isCut: boolean;
  failure?: Failure;
}

export const readFiles: Feature = defineTool({
  name: "read_files",
  title: "Read several files",
  description: "Read several text files or documents in one call. They share one page, " +
    "and one that fails does not stop the rest.",
  input: (z) => z.strictObject({ paths: z.array(z.string()).min(1).max(100) }),
  needs: ["read"],
  annotations: READS_FILES,
  async run({ paths }, context) {
    const weigh = weigher(context.limits);
    let page = await share(paths, { context, weigh: ({ length }) => length });
    if (page.isCut && weigh(page.text) > context.limits.resultChars) {
      page = await share(paths, { context, weigh });
    }
    if (page.failure) throw page.failure;
    return page.text;
  },
});

/** Counts lines and bytes as characters too, so that a cut result keeps within the caps on both. */
function weigher(limits: Limits): Weigh {
  const { lines, bytes } = pageCaps(limits);
  return (text) =>
    Math.ceil(Math.max(
      text.length,
      text.split("\n").length / lines * limits.resultChars,
      new TextEncoder().encode(text).length / bytes * limits.resultChars,
    ));
}

/** One page that the files share. It has a `failure` if they all failed. */
async function share(
  paths: string[],
  { context, weigh }: { context: Context<"read">; weigh: Weigh },
): Promise<Part> {
  const headings = paths.map((path) => `==> ${showName(path.slice(0, 300))} <==\n`);
  let room = context.limits.resultChars - NOTE_CHARS;
  let owed = 0;
  const parts: Part[] = [];
  for (const [at, path] of paths.entries()) {
    const part = await readPart(path, { context, maxChars: room });
    const frame = weigh(`${headings[at]}\n\n`);
    // Each file is owed the least share, or its whole text if that is too short to cut.
    owed += isShort(part) ? weigh(part.text) : LEAST_SHARE;
    if (at > 0 && room - frame < owed) break;
    room -= frame;
    parts.push(part);
    if (Date.now() > context.deadline) break;
  }

  // Short files are served first, so that what they leave goes to the long ones.
  const weights = parts.map(({ text }) => weigh(text));
  const rank = (at: number): number => isShort(parts[at]) ? 0 : weights[at];
  const order = [...parts.keys()].sort((a, b) => rank(a) - rank(b));
  for (const [served, at] of order.entries()) {
    const most = isShort(parts[at]) ? Infinity : Math.floor(room / (order.length - served));
    for (let maxChars = most; weights[at] > most && maxChars > 0;) {
      parts[at] = await readPart(paths[at], { context, maxChars });
      weights[at] = weigh(parts[at].text);
      // What is left for the note does not shrink with the text.
      const own = Math.min(maxChars - NOTE_CHARS, parts[at].text.length);
      maxChars = own > 0 ? NOTE_CHARS + Math.floor(0.95 * own * most / weights[at]) : 0;
    }
    room -= weights[at];
  }

  const notes = [
    ...parts.some(({ isCut }) => isCut) ? ["each cut file says how to continue"] : [],
    ...parts.length < paths.length
      ? [`call again with the paths after the first ${parts.length}`]
      : [],
  ];
  const text = (notes.length > 0 ? `[Cut: ${notes.join("; ")}]\n` : "") +
    parts.map(({ text }, at) => headings[at] + text.replace(/(?<!\n)$/, "\n")).join("\n");
  const rule = parts.map(({ failure }) => failure?.rule).find(Boolean);
  const failure = parts.every(({ failure }) => failure) ? new Failure(text, { rule }) : undefined;
  return { text, isCut: notes.length > 0, failure };
}

function isShort({ text }: Part): boolean {
  return text.length <= LEAST_SHARE;
}

async function readPart(
  path: string,
  { context, maxChars }: { context: Context<"read">; maxChars: number },
): Promise<Part> {
  try {
    const content = await context.files.read(path, { maxChars });
    if (content.type === "text") {
      return { text: showPage(content, "read_file"), isCut: content.next !== undefined };
    }
    const media = showMedia(content, context.limits);
    const text = media.type === "text" && content.type !== "image"
      ? media.text
      : `[${content.mimeType}: read it with read_file]`;
    return { text, isCut: false };
  } catch (error) {
    if (!(error instanceof Failure) || context.signal.aborted) throw error;
    return { text: `[${error.message}]`.slice(0, maxChars), isCut: false, failure: error };
  }
}
