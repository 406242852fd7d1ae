import { assertRejects, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { crc32, deflateRawSync } from "node:zlib";
import { Failure } from "../../../lib/base/failure.ts";
import { extractText } from "../../../lib/formats/documents/extract.ts";
import type { DocumentKind } from "../../../lib/formats/documents/table.ts";

type Parts = Record<string, string | Uint8Array>;

export function fixture(name: string) {
  return Deno.readFileSync(new URL(`../../fixtures/documents/${name}`, import.meta.url));
}

export function extract(kind: DocumentKind, bytes: Uint8Array, maxBytes = 64 << 20) {
  return extractText(kind, bytes, { maxBytes, checkpoint: () => Promise.resolve() });
}

/** A workbook's values as they are stored. */
export function stored(kind: DocumentKind, bytes: Uint8Array) {
  return extractText(kind, bytes, { maxBytes: 64 << 20, checkpoint: () => undefined, raw: true });
}

export async function assertFails(work: Promise<string>, ...phrases: string[]) {
  const { message } = await assertRejects(() => work, Failure);
  for (const phrase of phrases) assertStringIncludes(message, phrase);
}

/** Little-endian numbers, each as [width in bytes, value]. */
export function numbers(...fields: [number, number][]) {
  return Buffer.concat(fields.map(([width, value]) => {
    const bytes = Buffer.alloc(width);
    bytes.writeUIntLE(value, 0, Math.min(width, 4));
    return bytes;
  }));
}

/** A zip archive. Unless it is `honest`, its entries all claim to unpack to one byte. */
export function zip(
  parts: Parts,
  { stored = false, zip64 = false, flags = 0, honest = false } = {},
) {
  let body = Buffer.alloc(0);
  let directory = Buffer.alloc(0);
  const narrow = (value: number): [number, number] => [4, zip64 ? 0xffffffff : value];
  for (const [path, content] of Object.entries(parts)) {
    const name = Buffer.from(path);
    const data = Buffer.from(content);
    const packed = stored ? data : deflateRawSync(data);
    const size = honest ? data.length : 1;
    const extra = zip64
      ? numbers([2, 1], [2, 24], [8, size], [8, packed.length], [8, body.length])
      : Buffer.alloc(0);
    const shared = Buffer.concat([
      numbers([2, 20], [2, flags], [2, stored ? 0 : 8], [4, 0], [4, crc32(data)]),
      numbers(narrow(packed.length), narrow(size), [2, name.length], [2, extra.length]),
    ]);
    const place = numbers([10, 0], narrow(body.length));
    const signature = numbers([4, 0x02014b50], [2, 20]);
    directory = Buffer.concat([directory, signature, shared, place, name, extra]);
    body = Buffer.concat([body, numbers([4, 0x04034b50]), shared, name, extra, packed]);
  }
  const wideEnd = [
    numbers([4, 0x06064b50], [8, 44], [28, 0], [8, directory.length], [8, body.length]),
    numbers([4, 0x07064b50], [4, 0], [8, body.length + directory.length], [4, 1]),
  ];
  const end = numbers([4, 0x06054b50], [8, 0], [4, directory.length], narrow(body.length), [2, 0]);
  return Buffer.concat([body, directory, ...(zip64 ? wideEnd : []), end]);
}

/** A relations part, from entries of the form "id type target". */
export function relations(...entries: string[]) {
  const items = entries.map((entry) => {
    const [id, type, target] = entry.split(" ");
    const mode = target.includes(":") ? ' TargetMode="External"' : "";
    return `<Relationship Id="${id}" Type="urn:test/${type}" Target="${target}"${mode}/>`;
  });
  return `<Relationships>${items.join("")}</Relationships>`;
}

export function docxParts(body: string, { styles = "", numbering = "", url = "a:b" } = {}): Parts {
  return {
    "_rels/.rels": relations("1 officeDocument word/document.xml"),
    "word/document.xml": `<w:document><w:body>${body}</w:body></w:document>`,
    "word/_rels/document.xml.rels": relations(
      "1 styles styles.xml",
      "2 numbering /word/numbering.xml",
      `link hyperlink ${url}`,
    ),
    "word/styles.xml": `<w:styles>${styles}</w:styles>`,
    "word/numbering.xml": `<w:numbering>${numbering}</w:numbering>`,
  };
}

export function xlsx(
  rows: string,
  { strings = "", styles = "", properties = "", after = "", parts = {} } = {},
) {
  return zip({
    "_rels/.rels": relations("1 officeDocument xl/workbook.xml"),
    "xl/workbook.xml":
      `<workbook>${properties}<sheets><sheet name="S" r:id="1"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relations(
      "1 worksheet sheet.xml",
      "2 sharedStrings strings.xml",
      "3 styles styles.xml",
    ),
    "xl/sheet.xml": `<x:worksheet><x:sheetData>${rows}</x:sheetData>${after}</x:worksheet>`,
    "xl/strings.xml": `<sst>${strings}</sst>`,
    "xl/styles.xml": `<styleSheet>${styles}</styleSheet>`,
    ...parts,
  });
}

/** A PDF of one page that draws `content` with the font /F. */
export function pdf(
  content: string | Uint8Array,
  { filter = "", page = "", font = "/Subtype/Type1/BaseFont/Helvetica" } = {},
) {
  const data = Buffer.from(content).toString("latin1");
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    "<</Type/Pages/Kids[3 0 R]/Count 1>>",
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R${page}` +
    `/Resources<</Font<</F<</Type/Font${font}>>>>>>>>`,
    `<</Length ${data.length}${filter}>>stream\n${data}\nendstream`,
  ].map((object, index) => `${index + 1} 0 obj\n${object}\nendobj\n`);
  return Buffer.from(`%PDF-1.7\n${objects.join("")}trailer<</Root 1 0 R>>\n%%EOF\n`, "latin1");
}

/** The blocks of an extracted text. */
export function blocks(text: string) {
  return text.trimEnd().split("\n\n");
}
