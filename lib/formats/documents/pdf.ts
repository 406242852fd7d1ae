import type { getDocumentProxy } from "unpdf";
import { Failure } from "../../base/failure.ts";
import { type Budget, damaged, encrypted } from "./budget.ts";

type Pdf = Awaited<ReturnType<typeof getDocumentProxy>>;
type Page = Awaited<ReturnType<Pdf["getPage"]>>;
type Content = Awaited<ReturnType<Page["getTextContent"]>>;

/** Text that was drawn in one go down the page, and its bounds measured from the top left. */
interface Run {
  text: string;
  top: number;
  bottom: number;
  left: number;
  right: number;
}

const NEEDS_MAPS = "fonts that need Adobe's Chinese, Japanese or Korean character maps";
/** A page with more runs than this is a drawing, and ordering them would take too long. */
const MAX_ORDERED_RUNS = 2000;

/** Extracts the text of a PDF, with a mark before each page. */
export async function pdfBlocks(bytes: Uint8Array, budget: Budget): Promise<string[]> {
  const intact = await checkStreams(bytes, budget);
  const { getDocument } = await (await import("unpdf")).getResolvedPDFJS();
  let lacksMaps = false;
  const task = getDocument({
    // pdf.js takes the buffer away from its owner.
    data: new Uint8Array(bytes),
    // Its warnings would go to stdout, which may be the protocol's channel.
    verbosity: 0,
    useSystemFonts: true,
    useWasm: false,
    useWorkerFetch: false,
    // It would look for data files on disk, and silently drop the text that needs them.
    BinaryDataFactory: class {
      fetch({ kind }: { kind: string }): Promise<never> {
        lacksMaps ||= kind === "cMapUrl";
        return Promise.reject(new Error("Data files are not bundled"));
      }
    },
  });
  try {
    const pdf = await task.promise.catch((error: unknown) => {
      const locked = error instanceof Error &&
        (error.name === "PasswordException" || /encryption/i.test(error.message));
      throw locked ? encrypted() : damaged("its PDF structure is broken");
    });
    const blocks: string[] = [];
    let readable = 0;
    let broken = 0;
    for (let number = 1; number <= pdf.numPages; number++) {
      await budget.checkpoint();
      const text = await pageText(pdf, number, budget);
      if (text) readable++;
      if (text === undefined) broken++;
      const mark = budget.text(`--- Page ${number} of ${pdf.numPages} ---`);
      const note = text === undefined ? "[This page is damaged]" : "[This page has no text]";
      blocks.push(`${mark}\n${text || note}`);
    }
    if (readable > 0) {
      return lacksMaps ? [`[Text set in ${NEEDS_MAPS} is missing]`, ...blocks] : blocks;
    }
    if (lacksMaps) {
      throw new Failure(`it uses ${NEEDS_MAPS}; export it again with Unicode fonts embedded`);
    }
    if (broken > 0 || !intact || pdf.numPages < 1) throw damaged("its pages cannot be read");
    throw new Failure("it has no text layer, so it is probably scanned; run OCR on it first");
  } finally {
    await task.destroy();
  }
}

/**
 * Inflates the file's streams against the budget, because pdf.js has no limit of its own. Images
 * and attachments are passed over: they are often huge, and extracting text never unpacks them.
 * Tells whether the streams were intact, since pdf.js takes a corrupt one for an empty page.
 */
async function checkStreams(bytes: Uint8Array, budget: Budget): Promise<boolean> {
  // One character for each byte, so that positions agree.
  const file = new TextDecoder("latin1").decode(bytes);
  let previous = 0;
  let intact = true;
  for (const { 0: keyword, index } of file.matchAll(/(?<!end)stream(?:\r\n?|\n)/g)) {
    const before = file.slice(Math.max(previous, index - 4096), index);
    const dictionary = before.slice(before.lastIndexOf("endobj") + 1);
    previous = index + keyword.length;
    if (/\/Subtype\s*\/Image\b|\/Type\s*\/EmbeddedFile\b/.test(dictionary)) continue;
    await budget.checkpoint();
    // A deflate stream marks its own end, and filters can be stacked.
    let data: Uint8Array | undefined = bytes.subarray(previous);
    for (let layer = 0; layer < 8 && data && hasZlibHeader(data); layer++) {
      data = await budget.inflate(data.subarray(2));
      if (!data && layer === 0) intact = false;
    }
  }
  // Encrypted streams can look like corrupt ones by chance.
  return intact || file.includes("/Encrypt");
}

function hasZlibHeader(data: Uint8Array): boolean {
  return (data[0] & 0x0f) === 8 && (data[0] * 256 + data[1]) % 31 === 0;
}

/** The text and form values of a page, or nothing if it is damaged. */
async function pageText(pdf: Pdf, number: number, budget: Budget): Promise<string | undefined> {
  const page = await pdf.getPage(number).catch(() => undefined);
  if (!page) return undefined;
  const items: Content["items"] = [];
  const reader: ReadableStreamDefaultReader<Content> = page.streamTextContent().getReader();
  while (true) {
    const chunk = await reader.read().catch(() => undefined);
    if (!chunk) return undefined;
    if (chunk.done) break;
    for (const item of chunk.value.items) {
      if ("str" in item) budget.reserve(item.str.length);
      items.push(item);
    }
    await budget.checkpoint();
  }
  const lines = inReadingOrder(runsOf(items, page)).map((run) => run.text.trim());
  const annotations: Record<string, unknown>[] = await page.getAnnotations().catch(() => []);
  for (const { fieldName, fieldValue } of annotations) {
    const value = [fieldValue ?? []].flat().join(", ");
    if (fieldName && value) lines.push(budget.text(`[Form field] ${fieldName}: ${value}`));
  }
  page.cleanup();
  return lines.filter(Boolean).join("\n");
}

/** Cuts the page's text wherever a new line starts higher up or far below the last one. */
function runsOf(items: Content["items"], page: Page): Run[] {
  const viewport = page.getViewport({ scale: 1 });
  const runs: Run[] = [];
  let run: Run | undefined;
  let baseline = 0;
  let lineEnded = false;
  for (const item of items) {
    if (!("str" in item)) continue;
    if (item.str.trim() !== "") {
      const [x, y]: number[] = viewport.convertToViewportPoint(
        item.transform[4],
        item.transform[5],
      );
      const drop = y - baseline;
      // Text that runs sideways has no lines to order by height.
      const sideways = Math.abs(item.transform[0]) < Math.abs(item.transform[1]);
      const level = item.dir !== "ttb" && sideways === (page.rotate % 180 !== 0);
      const far = drop < -item.height || drop > viewport.height / 3;
      if (!run || (level && far)) {
        runs.push(run = { text: "", top: y, bottom: y, left: x, right: x });
      } else if (level && !lineEnded && drop > item.height) run.text += "\n";
      if (!level) run.bottom = Infinity;
      run.top = Math.min(run.top, y - item.height);
      run.bottom = Math.max(run.bottom, y);
      run.left = Math.min(run.left, x);
      run.right = Math.max(run.right, x + item.width);
      baseline = y;
      lineEnded = false;
    }
    if (run) run.text += item.str + (item.hasEOL ? "\n" : "");
    lineEnded ||= item.hasEOL;
  }
  return runs;
}

/**
 * Producers draw body text in reading order, columns included, but headers, footers and boxes at
 * any time. So the drawing order stands, except that a run goes before those wholly beneath it.
 */
function inReadingOrder(runs: Run[]): Run[] {
  if (runs.length > MAX_ORDERED_RUNS) return runs;
  const ordered: Run[] = [];
  // A footer that is beneath one column must not end up between that column and the next.
  const overtaken = new Set<Run>();
  for (const run of runs) {
    let place = ordered.length;
    for (let at = place - 1; at >= 0 && run.bottom <= ordered[at].top; at--) {
      const other = ordered[at];
      if (!overtaken.has(other) && (run.left >= other.right || other.left >= run.right)) continue;
      overtaken.add(other);
      place = at;
    }
    ordered.splice(place, 0, run);
  }
  return ordered;
}
