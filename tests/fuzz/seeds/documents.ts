/** What the fixtures lack: the parts of a format that their applications did not write. */

import { deflateSync } from "node:zlib";
import { docxParts, relations, zip } from "../../formats/documents/builders.ts";
import { draw, pdfOf, stream, typed } from "../../formats/documents/pdf_builder.ts";
import { bytes } from "../../support/samples.ts";
import { ARTICLE } from "./pages.ts";

/** Equations, fields with no result, and parts in other formats. */
export function wordExtras() {
  const [x, two] = ["x", "2"].map((text) => `<m:r><m:t>${text}</m:t></m:r>`);
  const base = `<m:e>${x}</m:e><m:sub>${two}</m:sub><m:sup>${two}</m:sup><m:deg>${two}</m:deg>`;
  const math = "sSubSup sPre limLow rad nary d func acc bar borderBox eqArr".split(" ")
    .map((name) => `<m:${name}><m:${name}Pr><m:chr m:val="∑"/></m:${name}Pr>${base}</m:${name}>`)
    .concat(`<m:f><m:num>${x}</m:num><m:den><m:m><m:mr>${base}</m:mr></m:m></m:den></m:f>`);
  const mark = (type) => `<w:r><w:fldChar w:fldCharType="${type}"/></w:r>`;
  const fields = ['SYMBOL 183 \\f "Symbol"', "EQ \\f(1,2)", "MACROBUTTON Go Press", "AUTONUM"]
    .map((code) => `${mark("begin")}<w:r><w:instrText>${code}</w:instrText></w:r>${mark("end")}`);
  const body = `<w:p><m:oMath>${math.join("")}</m:oMath></w:p><w:p>${fields.join("")}</w:p>` +
    '<w:altChunk r:id="1"/><w:altChunk r:id="2"/>';
  return zip({
    ...docxParts(body),
    "word/_rels/document.xml.rels": relations("1 aFChunk a.html", "2 aFChunk b.rtf"),
    "word/a.html": ARTICLE,
    "word/b.rtf": String.raw`{\rtf1\ansi Caf\'e9\par}`,
  });
}

/** Text under each of the older filters, in a font whose glyphs are Arabic letters and ligatures. */
export function pdfFilters() {
  const text = draw([20, 700, "cba ab"]);
  const map = "1 begincodespacerange <00> <ff> endcodespacerange " +
    "3 beginbfchar <61> <0633> <62> <06440627> <63> <0645> endbfchar";
  const form = (filter, data) => stream(data, `/Subtype/Form/BBox[0 0 600 800]/Filter/${filter}`);
  // LZW with codes of nine bits, none of which stands for more than a byte.
  const bits = [256, ...bytes(text), 257].map((code) => code.toString(2).padStart(9, "0")).join("");
  const lzw = bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, "0"), 2));
  return pdfOf([[4, 5, 6, 7].map((id) => `/X${id} Do 1 0 0 1 0 -20 cm`).join("\n")], {
    font: "/Subtype/Type1/BaseFont/Courier/ToUnicode 3 0 R",
    objects: [
      stream(map),
      form("ASCIIHexDecode", `${bytes(text).toHex()}>`),
      form("RunLengthDecode", bytes([text.length - 1], text, [250, 32, 128])),
      form("LZWDecode", bytes(lzw)),
      form("ASCII85Decode", "z+<VdL~>"),
    ],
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
