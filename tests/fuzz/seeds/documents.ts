/** What the fixtures lack: the parts of a format that their applications did not write. */

import { deflateSync } from "node:zlib";
import { relations, zip } from "../../formats/documents/builders.ts";
import { draw, pdfOf, stream, typed } from "../../formats/documents/pdf_builder.ts";
import { bytes, utf16le } from "../../support/samples.ts";

const words = (...numbers) => Uint32Array.from(numbers).buffer;
const counted = (text) => bytes(words(text.length), utf16le(text));

/** An XLSB record of less than 128 bytes. */
function record(type, ...parts) {
  const data = bytes(...parts);
  return bytes(type < 128 ? [type] : [type & 127 | 128, type >> 7], [data.length], data);
}

export function xlsb() {
  return zip({
    "_rels/.rels": relations("1 officeDocument xl/workbook.bin"),
    "xl/workbook.bin": bytes(
      record(153, words(0)),
      record(156, words(0, 1), counted("1"), counted("S")),
    ),
    "xl/_rels/workbook.bin.rels": relations(
      "1 worksheet sheet.bin",
      "2 sharedStrings strings.bin",
      "3 styles styles.bin",
    ),
    "xl/_rels/sheet.bin.rels": relations("1 comments notes.bin", "2 hyperlink a:b"),
    "xl/styles.bin": bytes(
      ...[record(43, words(0, 400)), record(44, [164, 0], counted("d mmm yyyy;[Red]0.0%"))],
      ...[record(617), record(47, words(0, 0)), record(47, words(164 << 16, 0))],
    ),
    "xl/strings.bin": record(19, [1], counted("Fare"), words(1, 2)),
    "xl/sheet.bin": bytes(
      ...[record(60, words(3, 3, 0, 0, 1)), record(0, words(0, 0, 0)), record(7, words(0, 0, 0))],
      ...[record(6, words(1, 0), counted("Day")), record(0, words(1, 0, 0))],
      ...[record(2, words(0, 0, 50)), record(5, words(1, 1), Float64Array.of(45_000.5).buffer)],
      ...[record(15, words(0), [1]), record(3, words(3, 0), [7]), record(176, words(0, 0, 1, 2))],
      record(494, words(0, 0, 0, 0), counted("2")),
    ),
    "xl/notes.bin": bytes(
      ...[record(632, counted("Ann")), record(635, words(0, 1, 1, 0, 0))],
      record(637, [0], counted("Check")),
    ),
  });
}

/** A table, rules, a link, a comment and a form, and then a scan. */
export function pdfForm() {
  const annotations = [
    "/Widget/FT/Tx/T(form[0].name[0])/V(Ada)/Rect[80 697 200 709]",
    "/Widget/FT/Ch/Ff 131072/T(c)/TU(Country)/Opt[[(no)(Norway)]]/V(no)/Rect[300 0 390 20]",
    "/Widget/FT/Btn/AP<</N<</Yes 3 0 R/Off 3 0 R>>>>/T(b)/V/Yes/AS/Yes/Rect[20 675 28 683]",
    "/Link/A<</S/URI/URI(https://a.example/)>>/Rect[20 660 90 672]",
    "/Highlight/T(Ann)/Contents(Why?)/QuadPoints[20 710 70 710 20 698 70 698]/Rect[20 698 70 710]",
  ].map((entries) => `<</Subtype${entries}>>`).join("");
  const rows = ["Surname:", "Item    Price   Sum", "Tea     1.50    3.00", "Cake    2.00    2.00"];
  const content = `${draw(...typed(...rows, "", "A long hyphen-", "ated word"))}` +
    "20 685 m 200 685 l S 18 650 150 48 re S q 0 1 -1 0 500 100 cm /X3 Do Q";
  const image = "/Subtype/Image/Width 64/Height 64/ColorSpace/DeviceGray/BitsPerComponent 8";
  return pdfOf([{ content, entries: `/Annots[${annotations}]` }, "600 0 0 800 0 0 cm /X4 Do"], {
    objects: [
      stream(draw([0, 0, "Turned"]), "/Subtype/Form/BBox[0 0 80 80]"),
      stream(deflateSync(new Uint8Array(4096).map((_, at) => at)), `${image}/Filter/FlateDecode`),
    ],
  });
}
