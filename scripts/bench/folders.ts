/** Made-up folders for measuring searches. Every run makes the same ones. */

import { join } from "node:path";
import { deflateSync } from "node:zlib";

const SYLLABLES = "ba co de fi gu ha je ki lo mu na pre qui ro sta ten un ver wil yo".split(" ");

/** Gives lines of words whose frequencies fall off as those of a language do. */
export function prose(): (lines: number) => string[] {
  let seed = 1;
  const random = (): number => (seed = seed * 48_271 % 2_147_483_647) / 2_147_483_647;
  const word = (): string =>
    Array.from(
      Math.floor(50_000 ** random()).toString(20),
      (digit) => SYLLABLES[parseInt(digit, 20)],
    ).join("");
  return (lines) => Array.from({ length: lines }, () => Array.from({ length: 13 }, word).join(" "));
}

/** Text files of about 2 KB, `each` to a folder. */
export function writeTexts(root: string, { count, each }: { count: number; each: number }): void {
  const lines = prose();
  for (let at = 0; at < count; at++) {
    const folder = each < count ? join(root, `folder-${Math.floor(at / each)}`) : root;
    if (at % each === 0) Deno.mkdirSync(folder, { recursive: true });
    Deno.writeTextFileSync(join(folder, `note-${at}.txt`), `${lines(28).join("\n")}\n`);
  }
}

/** PDFs of ten pages, with 45 lines on each. */
export function writePdfs(root: string, count: number): string[] {
  const lines = prose();
  Deno.mkdirSync(root, { recursive: true });
  return Array.from({ length: count }, (_, at) => {
    const path = join(root, `report-${at}.pdf`);
    Deno.writeFileSync(path, pdf(Array.from({ length: 10 }, () => lines(45))));
    return path;
  });
}

function pdf(pages: string[][]): Uint8Array {
  const kids = pages.map((_, at) => `${4 + 2 * at} 0 R`).join(" ");
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    `<< /Type /Pages /Kids [${kids}] /Count ${pages.length} /MediaBox [0 0 595 842] >>`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ...pages.flatMap((lines, at) => {
      const text = `BT /F 10 Tf 16 TL 50 800 Td ${
        lines.map((line) => `(${line}) '`).join("\n")
      } ET`;
      const stream = deflateSync(text).toString("latin1");
      return [
        `<< /Type /Page /Parent 2 0 R /Resources << /Font << /F 3 0 R >> >> /Contents ${
          5 + 2 * at
        } 0 R >>`,
        `<< /Length ${stream.length} /Filter /FlateDecode >>\nstream\n${stream}\nendstream`,
      ];
    }),
  ];
  let file = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [at, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${at + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>`;
  file += `${table}${trailer}\nstartxref\n${file.length}\n%%EOF\n`;
  return Uint8Array.from(file, (char) => char.charCodeAt(0));
}
