import { Failure } from "../lib/base/failure.ts";
import { showName } from "../lib/base/show_name.ts";
import type { Context } from "../lib/features/context.ts";
import { defineTool } from "../lib/features/tool.ts";
import { NOTE_CHARS } from "../lib/formats/text/paging.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_FILES } from "./shared/annotations.ts";
import { showMedia, showPage } from "./shared/file_content.ts";

/** A smaller share would be all note and no text. */
const LEAST_SHARE = 2 * NOTE_CHARS;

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
    const headings = paths.map((path) => `==> ${showName(path.slice(0, 300))} <==\n`);
    let room = context.limits.resultChars - NOTE_CHARS;
    const parts: Part[] = [];
    for (const [at, path] of paths.entries()) {
      const part = await readPart(path, { context, maxChars: room });
      // Each file is owed at least the least share, or its whole text if that is shorter.
      const owed = parts.reduce((sum, { text }) => sum + Math.min(text.length, LEAST_SHARE), 0);
      if (at > 0 && room - headings[at].length - owed < LEAST_SHARE) break;
      room -= headings[at].length + 2;
      parts.push(part);
      if (Date.now() > context.deadline) break;
    }

    // Short files are served first, so that what they leave goes to the long ones.
    const order = [...parts.keys()].sort((a, b) => parts[a].text.length - parts[b].text.length);
    for (const [served, at] of order.entries()) {
      const maxChars = Math.floor(room / (order.length - served));
      if (parts[at].text.length > maxChars) {
        parts[at] = await readPart(paths[at], { context, maxChars });
      }
      room -= parts[at].text.length;
    }

    const notes = [
      ...parts.some(({ isCut }) => isCut) ? ["each cut file says how to continue"] : [],
      ...parts.length < paths.length
        ? [`call again with the paths after the first ${parts.length}`]
        : [],
    ];
    const text = (notes.length > 0 ? `[Cut: ${notes.join("; ")}]\n` : "") +
      parts.map(({ text }, at) => headings[at] + text.replace(/(?<!\n)$/, "\n")).join("\n");
    if (parts.every(({ failure }) => failure)) {
      throw new Failure(text, { rule: parts.map(({ failure }) => failure?.rule).find(Boolean) });
    }
    return text;
  },
});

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
