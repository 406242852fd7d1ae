/** What other programs read in a document: `pdftotext`, `pandoc` and LibreOffice. */

import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { run } from "../command.ts";

const FOR_PANDOC = ["docx", "odt", "epub", "rtf"];
const TEXT = "txt:Text (encoded):UTF8";
/** Every sheet, in UTF-8, with the values as they are shown. */
const SHEETS = "csv:Text - txt - csv (StarCalc):9,34,76,1,,0,false,true,true,false,false,-1";
/** What LibreOffice converts each kind to. */
const FOR_LIBREOFFICE: Record<string, string> = {
  doc: TEXT,
  docx: TEXT,
  odt: TEXT,
  rtf: TEXT,
  xls: SHEETS,
  xlsx: SHEETS,
  xlsm: SHEETS,
  xlsb: SHEETS,
  ods: SHEETS,
  pptx: "pdf",
  odp: "pdf",
};
const TIME_LIMIT_MS = 120_000;

export const KINDS: string[] = [
  ...new Set(["pdf", ...FOR_PANDOC, ...Object.keys(FOR_LIBREOFFICE)]),
];

/** Whether LibreOffice gives the reference. With `isPreferred`, it does wherever it can. */
export function isForLibreOffice(kind: string, isPreferred: boolean): boolean {
  return kind in FOR_LIBREOFFICE && (isPreferred || !FOR_PANDOC.includes(kind));
}

/** The texts of some files of one kind. That of a file which the program refuses is empty. */
export async function referenceTexts(
  paths: string[],
  { kind, libreOffice }: { kind: string; libreOffice: boolean },
): Promise<string[]> {
  if (libreOffice) return paths.length > 0 ? await converted(paths, kind) : [];
  const texts: string[] = [];
  for (const path of paths) {
    const pandoc = ["pandoc", "--from", kind, "--to", "plain", "--wrap", "none", path];
    texts.push(await (kind === "pdf" ? pdfText(path) : outputOf(pandoc)));
  }
  return texts;
}

/** LibreOffice takes seconds to start, so it gets all the files at once. */
async function converted(paths: string[], kind: string): Promise<string[]> {
  const folder = await Deno.makeTempDir();
  try {
    const copies = paths.map((_, index) => join(folder, `${index}.${kind}`));
    for (const [index, path] of paths.entries()) await Deno.copyFile(path, copies[index]);
    const out = join(folder, "out");
    await Deno.mkdir(out);
    const profile = `-env:UserInstallation=${pathToFileURL(join(folder, "profile"))}`;
    const conversion = ["--convert-to", FOR_LIBREOFFICE[kind], "--outdir", out];
    await outputOf(["soffice", profile, "--headless", ...conversion, ...copies]);
    const texts = paths.map(() => "");
    for (const { name } of Deno.readDirSync(out)) {
      const path = join(out, name);
      const text = await (extname(name) === ".pdf" ? pdfText(path) : Deno.readTextFile(path));
      // Each is named after its copy, and perhaps a sheet.
      if (/^\d/.test(name)) texts[parseInt(name)] += `${text}\n`;
    }
    return texts;
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function pdfText(path: string): Promise<string> {
  return outputOf(["pdftotext", "-enc", "UTF-8", path, "-"]);
}

async function outputOf(command: string[]): Promise<string> {
  try {
    return await run(command, { stderr: "null", signal: AbortSignal.timeout(TIME_LIMIT_MS) });
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) throw error;
    return "";
  }
}
