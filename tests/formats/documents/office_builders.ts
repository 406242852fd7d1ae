/** Small files in the formats that no fixture's application writes, or writes as a test needs. */

import { Buffer } from "node:buffer";
import { numbers, relations, zip } from "./builders.ts";

export const double = (value: number) => Buffer.from(Float64Array.of(value).buffer);

/** An OpenDocument file whose body is of a kind such as `text`. */
export function openDocument(kind: string, body: string, { styles = "", parts = {} } = {}) {
  return zip({
    "mimetype": `application/vnd.oasis.opendocument.${kind}`,
    "content.xml": `<o:document-content><o:automatic-styles>${styles}</o:automatic-styles>` +
      `<o:body><o:${kind}>${body}</o:${kind}></o:body></o:document-content>`,
    ...parts,
  });
}

/** A book with a file for each of the bodies, which all link to `css`. */
export function epub(bodies: string[], { css = "", manifest = "", parts = {} } = {}) {
  const each = (make: (index: number) => string) => bodies.map((_, index) => make(index)).join("");
  const items = each((id) =>
    `<item id="${id}" href="text/p%20${id}.html" media-type="text/html"/>`
  );
  const head = '<head><title/><link rel="stylesheet" href="../a.css"/></head>';
  return zip({
    "mimetype": "application/epub+zip",
    "META-INF/container.xml": '<container><rootfile full-path="book/a.opf"/></container>',
    "book/a.opf": `<package><manifest>${items}${manifest}</manifest>` +
      `<spine>${each((id) => `<itemref idref="${id}"/>`)}</spine></package>`,
    "book/a.css": css,
    ...Object.fromEntries(
      bodies.map((
        body,
        id,
      ) => [`book/text/p ${id}.html`, `<html>${head}<body>${body}</body></html>`]),
    ),
    ...parts,
  });
}

/** A presentation of one slide. */
export function pptx(shapes: string, { links = [] as string[], parts = {} } = {}) {
  return zip({
    "_rels/.rels": relations("1 officeDocument ppt/presentation.xml"),
    "ppt/presentation.xml":
      '<p:presentation><p:sldIdLst><p:sldId r:id="1"/></p:sldIdLst></p:presentation>',
    "ppt/_rels/presentation.xml.rels": relations("1 slide slide.xml", "2 authors authors.xml"),
    "ppt/slide.xml": `<p:sld>${shapes}</p:sld>`,
    "ppt/_rels/slide.xml.rels": relations(...links),
    ...parts,
  });
}

export function xlsRecord(type: number, ...fields: Uint8Array[]) {
  const data = Buffer.concat(fields);
  return Buffer.concat([numbers([2, type], [2, data.length]), data]);
}

/** A binary workbook with a format, a merge, a hidden row and column, and a comment. */
export function xlsb() {
  const short = (number: number) => number < 128 ? [number] : [number & 127 | 128, number >> 7];
  const record = (type: number, ...fields: Uint8Array[]) => {
    const data = Buffer.concat(fields);
    return Buffer.concat([Buffer.from([...short(type), ...short(data.length)]), data]);
  };
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const string = (text: string) =>
    Buffer.concat([words(text.length), Buffer.from(text, "utf16le")]);
  const plain = numbers([1, 0]);
  return zip({
    "_rels/.rels": relations("1 officeDocument xl/workbook.bin"),
    "xl/workbook.bin": record(156, words(0, 1), string("1"), string("Rates")),
    "xl/_rels/workbook.bin.rels": relations(
      "1 worksheet sheet.bin",
      "2 sharedStrings strings.bin",
      "3 styles styles.bin",
    ),
    "xl/strings.bin": record(19, plain, string("Łódź")),
    "xl/styles.bin": Buffer.concat([
      record(44, numbers([2, 164]), string("0.0%")),
      record(617),
      ...[0, 164].map((format) => record(47, numbers([2, 0], [2, format], [2, 0]))),
    ]),
    "xl/sheet.bin": Buffer.concat([
      record(60, words(2, 2, 0, 0, 1)),
      record(0, words(0, 0, 0)),
      record(7, words(0, 0, 0)),
      record(4, words(2, 0), numbers([1, 1])),
      record(0, words(1, 0, 0x10 << 24)),
      record(5, words(0, 1), double(0.045)),
      record(2, words(1, 0, 1950 << 2 | 3)),
      record(11, words(2, 0), numbers([1, 7])),
      record(176, words(0, 0, 0, 1)),
    ]),
    "xl/_rels/sheet.bin.rels": relations("1 comments comments.bin"),
    "xl/comments.bin": Buffer.concat([
      record(632, string("Clerk")),
      record(635, words(0, 1, 1, 1, 1)),
      record(637, plain, string("Net")),
    ]),
  });
}
