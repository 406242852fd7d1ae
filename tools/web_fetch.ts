import { Failure, quote } from "../lib/base/failure.ts";
import { pace } from "../lib/base/pace.ts";
import { defineTool } from "../lib/features/tool.ts";
import { cutPage, NOTE_CHARS } from "../lib/formats/text/paging.ts";
import type { Limits } from "../lib/policy/settings.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import type { WebContent } from "../lib/web/types.ts";
import { READS_WEB } from "./shared/annotations.ts";
import { MARK_CHARS, markUntrusted } from "./shared/untrusted.ts";

interface Paging {
  offset: number;
  limits: Limits;
}

type Picture = { type: "image"; mimeType: string; data: string };

export const webFetch: Feature = defineTool({
  name: "web_fetch",
  title: "Fetch a web page",
  description:
    "Fetch a granted URL: a page's main content as Markdown, or text, JSON, a document " +
    "or an image. Long content comes in pages; the first line says how to continue.",
  input: (z) =>
    z.strictObject({
      url: z.string(),
      offset: z.int().min(0).optional().describe("Characters to skip, to continue"),
      whole: z.boolean().optional().describe("Give all the visible text"),
      raw: z.boolean().optional().describe("Give the HTML source"),
    }),
  needs: ["fetch"],
  annotations: READS_WEB,
  async run({ url, offset = 0, whole, raw }, { network, limits, signal }) {
    const content = await network.fetch(url, { raw, whole, cached: offset > 0 });
    try {
      return content.type === "image"
        ? await showImage(content, { offset, limits, signal })
        : showText(content, { offset, limits });
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      throw new Failure(`Cannot fetch ${quote(url)}: ${error.message}`, { rule: error.rule });
    }
  },
});

function showText(content: WebContent & { type: "text" }, { offset, limits }: Paging): string {
  const { title, text, url } = content;
  if (offset > 0 && offset >= text.length) {
    throw new Failure(`offset ${offset} is past its end; it has ${text.length} characters`);
  }
  const notes = offset === 0 ? linesOf(content.notes) : "";
  const available = limits.resultChars - MARK_CHARS - notes.length;
  const about = `${title && `Title: ${title}\n`}URL: ${url}`
    .slice(0, Math.max(0, available - NOTE_CHARS) / 2);
  const room = available - about.length;
  const rest = text.slice(offset, offset + Math.max(room, 2) + 1);
  const end = rest.length <= room ? rest.length : cutPage(rest, room, limits);
  const cut = offset + end < text.length
    ? `[Cut: continue with offset=${offset + end}; there are ${text.length} characters]\n`
    : "";
  return cut + notes + markUntrusted(`${about}\n\n${rest.slice(0, end)}`.toWellFormed());
}

/** A long picture comes in parts, and `offset` counts those. */
async function showImage(
  { url, bytes, notes }: WebContent & { type: "image" },
  { offset, limits, signal }: Paging & { signal: AbortSignal },
): Promise<(string | Picture)[]> {
  const { fitImage } = await import("../lib/formats/images/fit.ts");
  const { parts, note, rest } = await fitImage(bytes, {
    maxBytes: limits.mediaBytes,
    checkpoint: pace(signal),
    pick(count): number[] {
      if (offset >= count) throw new Failure(`offset ${offset} is past the image's end; drop it`);
      return Array.from({ length: count - offset }, (_, at) => offset + at + 1);
    },
  });
  const cut = rest.length > 0 ? `[Cut: continue with offset=${rest[0] - 1}]\n` : "";
  return [
    cut + linesOf(notes) +
    markUntrusted(`URL: ${url}\nThe image that follows is from the web too.`),
    ...parts.map(({ mimeType, bytes }): Picture => ({
      type: "image",
      mimeType,
      data: bytes.toBase64(),
    })),
    note,
  ];
}

function linesOf(notes: string[] = []): string {
  return notes.map((note) => `[${note}]\n`).join("");
}
