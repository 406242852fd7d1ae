import { decode, detectEncoding } from "../../text/encoding.ts";
import { objectMark } from "../markup/marks.ts";
import { joined } from "../markup/table.ts";
import type { OfficePackage } from "../office_package.ts";
import { parseXml } from "../xml.ts";

/**
 * The text of a part in another format, which Word converts when it opens the document. Programs
 * that make reports often put all their content into one.
 */
export async function importedText(
  office: OfficePackage,
  part: string | undefined,
): Promise<string> {
  const { budget } = office;
  const bytes = await office.unpack(part) ?? new Uint8Array();
  const encoding = await detectEncoding(bytes.subarray(0, 65_536));
  const text = encoding ? decode(bytes.subarray(encoding.bom), encoding.name) : "";
  if (text.startsWith("{\\rtf")) {
    return joined(await (await import("../rtf/rtf.ts")).rtfBlocks(bytes, budget), "\n\n");
  }
  if (/^\s*</.test(text) && !/\.xml$/i.test(part ?? "")) {
    // It is in UTF-8 now, whatever it declares.
    const page = {
      name: part ?? "",
      bytes: new TextEncoder().encode(text.replace(/^<\?xml/, "<?")),
    };
    const root = await parseXml(page, budget, { mixed: true, html: true });
    return joined(await (await import("../book/xhtml.ts")).xhtmlBlocks(root, budget), "\n\n");
  }
  if (/\.txt$/i.test(part ?? "")) return budget.text(text.trimEnd());
  return budget.text(objectMark("Embedded document, not shown", part));
}
