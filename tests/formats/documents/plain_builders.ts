/** Documents that hold some texts, and nothing else of interest. */

import { Buffer } from "node:buffer";
import { relations, zip } from "./builders.ts";
import { draw, type Drawn, pdfOf, stream } from "./pdf_builder.ts";

/** A mail with a text, and attachments in Base64. */
export function mail(text: string, attachments: Record<string, string | Uint8Array> = {}) {
  const parts = Object.entries(attachments).map(([name, content]) =>
    `--B\r\nContent-Disposition: attachment; filename="${name}"\r\n` +
    `Content-Transfer-Encoding: base64\r\n\r\n${Buffer.from(content).toString("base64")}\r\n`
  );
  return "From: a@a.example\r\nContent-Type: multipart/mixed; boundary=B\r\n\r\n" +
    `--B\r\n\r\n${text}\r\n${parts.join("")}--B--\r\n`;
}

/** A workbook in which each sheet is one column of texts. */
export function workbook(sheets: Record<string, string[]>) {
  const names = Object.keys(sheets);
  const row = (text: string) => `<row><c t="inlineStr"><is><t>${text}</t></is></c></row>`;
  const list = names.map((name, at) => `<sheet name="${name}" r:id="${at}"/>`).join("");
  return zip({
    "_rels/.rels": relations("1 officeDocument xl/workbook.xml"),
    "xl/workbook.xml": `<workbook><sheets>${list}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relations(...names.map((_, at) => `${at} worksheet ${at}.xml`)),
    ...Object.fromEntries(names.map((name, at) => [
      `xl/${at}.xml`,
      `<worksheet><sheetData>${sheets[name].map(row).join("")}</sheetData></worksheet>`,
    ])),
  });
}

/** A PDF in which each page is some lines, or with `null` a picture that bears the `stamp`. */
export function pagedPdf(pages: (string[] | null)[], { stamp = "" } = {}) {
  const picture = stream(
    " ~~".repeat(40_000),
    "/Subtype/Image/Width 300/Height 400/ColorSpace/DeviceGray/BitsPerComponent 8",
  );
  const contents = pages.map((lines) =>
    lines
      ? draw(...lines.map((line, at): Drawn => [20, 780 - 10 * at, line, 8]))
      : `q 600 0 0 800 0 0 cm /X3 Do Q ${draw([20, 780, stamp])}`
  );
  return pdfOf(contents, { objects: [picture] });
}
