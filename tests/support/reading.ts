/** Files for the tests of reading, and a client that needs no process. */

import { Buffer } from "node:buffer";
import { builtins } from "../../mod.ts";
import { relations, zip } from "../formats/documents/builders.ts";
import { peerOf } from "./scene.ts";

/** Serves some files, and gives `read_file` as functions of a path and the other arguments. */
export async function reader(scene, files, policy = {}) {
  const settings = { read: [scene.folder(files)], rateLimits: { total: 0 }, ...policy };
  const server = scene.server({ features: Object.values(builtins), policy: settings });
  const client = await peerOf(server).begin();
  return {
    client,
    read: (path, args) => client.text("read_file", { path, ...args }),
    fail: (path, args) => client.failure("read_file", { path, ...args }),
    blocks: async (path, args) => (await client.call("read_file", { path, ...args })).content,
  };
}

/** A mail with a text, and attachments in Base64. */
export function mail(text, attachments = {}) {
  const parts = Object.entries(attachments).map(([name, content]) =>
    `--B\r\nContent-Disposition: attachment; filename="${name}"\r\n` +
    `Content-Transfer-Encoding: base64\r\n\r\n${Buffer.from(content).toString("base64")}\r\n`
  );
  return "From: a@a.example\r\nContent-Type: multipart/mixed; boundary=B\r\n\r\n" +
    `--B\r\n\r\n${text}\r\n${parts.join("")}--B--\r\n`;
}

/** A workbook in which each sheet is one column of texts. */
export function workbook(sheets) {
  const names = Object.keys(sheets);
  const row = (text) => `<row><c t="inlineStr"><is><t>${text}</t></is></c></row>`;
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

/** A PDF in which each page is some lines, or with `null` a picture and no text. */
export function pagedPdf(pages) {
  const resources = "/Resources<</Font<</F 3 0 R>>/XObject<</I 4 0 R>>>>";
  const stream = (entries, data) =>
    `<<${entries}/Length ${data.length}>>stream\n${data}\nendstream`;
  const draw = (lines) =>
    lines
      ? `BT /F 9 Tf 11 TL 40 780 Td ${lines.map((line) => `(${line})'`).join(" ")} ET`
      : "600 0 0 800 0 0 cm /I Do";
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    `<</Type/Pages/Count ${pages.length}/Kids[${
      pages.map((_, at) => `${5 + 2 * at} 0 R`).join(" ")
    }]>>`,
    "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
    stream(
      "/Subtype/Image/Width 300/Height 400/ColorSpace/DeviceGray/BitsPerComponent 8",
      " ~~".repeat(40_000),
    ),
    ...pages.flatMap((lines, at) => [
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents ${6 + 2 * at} 0 R${resources}>>`,
      stream("", draw(lines)),
    ]),
  ].map((object, at) => `${at + 1} 0 obj\n${object}\nendobj\n`);
  return Buffer.from(`%PDF-1.7\n${objects.join("")}trailer<</Root 1 0 R>>\n%%EOF\n`);
}
