/** Writes small PDFs by hand, so that a test shows where each word is drawn. */

import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";

export interface PageSpec {
  content: string;
  /** More entries of the page's dictionary. */
  entries?: string;
}

export interface FileSpec {
  /** The entries of the font `/F`. Courier's letters are 0.6 of its size wide. */
  font?: string;
  /** More entries of the catalogue. */
  catalog?: string;
  /** Objects 3, 4 and so on. Each can be drawn as `/X3`, `/X4`. */
  objects?: string[];
}

export function stream(data: string | Uint8Array, entries = ""): string {
  const text = typeof data === "string" ? data : Buffer.from(data).toString("latin1");
  return `<<${entries}/Length ${text.length}>>stream\n${text}\nendstream`;
}

/** Pages are 600 by 800 points. */
export function pdfOf(pages: (string | PageSpec)[], spec: FileSpec = {}): Uint8Array {
  const { font = "/Subtype/Type1/BaseFont/Courier/Encoding/WinAnsiEncoding", objects = [] } = spec;
  const first = objects.length + 3;
  const drawable = objects.map((_, at) => `/X${at + 3} ${at + 3} 0 R`).join("");
  const all = [
    `<</Type/Catalog/Pages 2 0 R${spec.catalog ?? ""}>>`,
    `<</Type/Pages/Count ${pages.length}/MediaBox[0 0 600 800]` +
    `/Resources<</Font<</F<</Type/Font${font}>>>>/XObject<<${drawable}>>>>` +
    `/Kids[${pages.map((_, at) => `${first + at * 2} 0 R`).join(" ")}]>>`,
    ...objects,
    ...pages.flatMap((page, at) => {
      const { content, entries = "" } = typeof page === "string" ? { content: page } : page;
      return [
        `<</Type/Page/Parent 2 0 R/Contents ${first + at * 2 + 1} 0 R${entries}>>`,
        stream(deflateSync(Buffer.from(content, "latin1")), "/Filter/FlateDecode"),
      ];
    }),
  ].map((object, at) => `${at + 1} 0 obj\n${object}\nendobj\n`);
  let file = "%PDF-1.7\n";
  let table = `xref\n0 ${all.length + 1}\n0000000000 65535 f \n`;
  for (const object of all) {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += object;
  }
  const trailer = `trailer<</Root 1 0 R/Size ${all.length + 1}>>\nstartxref\n${file.length}`;
  return Buffer.from(`${file}${table}${trailer}\n%%EOF\n`, "latin1");
}

export type Drawn = [x: number, y: number, text: string, size?: number];

export function draw(...texts: Drawn[]): string {
  return texts.map(([x, y, text, size = 10]) =>
    `BT /F ${size} Tf ${x} ${y} Td (${text.replace(/[()]/g, "\\$&")}) Tj ET\n`
  ).join("");
}

/** Places text as it stands in these lines, row by row. Two spaces or more part two pieces. */
export function typed(...lines: string[]): Drawn[] {
  return lines.flatMap((line, row) =>
    [...line.matchAll(/\S+(?: \S+)*/g)].map(({ 0: text, index }): Drawn => [
      20 + index * 6,
      700 - row * 12,
      text,
    ])
  );
}
