import { Failure, quote } from "../lib/base/failure.ts";
import { defineTool } from "../lib/features/tool.ts";
import { cutPoint, NOTE_CHARS } from "../lib/formats/text/paging.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { READS_WEB } from "./shared/annotations.ts";
import { MARK_CHARS, markUntrusted } from "./shared/untrusted.ts";

export const webFetch: Feature = defineTool({
  name: "web_fetch",
  title: "Fetch a web page",
  description: "Fetch a granted URL: a page's main content as Markdown, or text, JSON, a PDF or " +
    "an image. Long content comes in pages; the first line says how to continue.",
  input: (z) =>
    z.strictObject({
      url: z.string(),
      offset: z.int().min(0).optional().describe("Characters to skip, to continue"),
      raw: z.boolean().optional().describe("Give the HTML source"),
    }),
  needs: ["fetch"],
  annotations: READS_WEB,
  async run({ url, offset = 0, raw }, { network, limits }) {
    const content = await network.fetch(url, { raw, cached: offset > 0 });
    if (content.type === "image") {
      const { mimeType, bytes } = content;
      return [
        markUntrusted(`URL: ${content.url}\nThe image that follows is from the web too.`),
        { type: "image", mimeType, data: bytes.toBase64() },
      ];
    }
    const { title, text } = content;
    if (offset > 0 && offset >= text.length) {
      throw new Failure(
        `Cannot fetch ${
          quote(url)
        }: offset ${offset} is past its end; it has ${text.length} characters`,
      );
    }
    const available = limits.resultChars - MARK_CHARS - NOTE_CHARS;
    const about = `${title && `Title: ${title}\n`}URL: ${content.url}`.slice(0, available / 2);
    const room = available - about.length;
    const rest = text.slice(offset);
    const end = rest.length <= room ? rest.length : cutPoint(rest, room);
    const note = end < rest.length
      ? `[Cut: continue with offset=${offset + end}; there are ${text.length} characters]\n`
      : text === ""
      ? "[The page shows no text; it may need JavaScript. raw=true gives its source]\n"
      : "";
    return note + markUntrusted(`${about}\n\n${rest.slice(0, end)}`.toWellFormed());
  },
});
