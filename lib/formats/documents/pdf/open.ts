/** Opens a PDF with pdf.js, so that it needs no permission and prints nothing. */

import { getResolvedPDFJS } from "unpdf";
import { damaged, encrypted } from "../budget.ts";
import { Port } from "./port.ts";

type Library = Awaited<ReturnType<typeof getResolvedPDFJS>>;
export type Pdf = Awaited<ReturnType<Library["getDocument"]>["promise"]>;
export type Page = Awaited<ReturnType<Pdf["getPage"]>>;

/** It would look for data files on disk, and silently drop the text that needs them. */
class BundledData {
  async fetch({ kind, filename }: { kind: string; filename: string }): Promise<Uint8Array> {
    const maps = kind === "cMapUrl" ? await import("./character_maps.ts") : undefined;
    const map = maps?.characterMap(filename);
    if (!map) throw new Error(`"${filename}" is not bundled`);
    return map;
  }
}

// It fetches pages ahead without awaiting them, so a broken one would end the process. Whoever
// asks for that page is told all the same.
addEventListener("unhandledrejection", (event) => {
  if (/\bpdfjs[\w-]*\.m?js:/.test(event.reason?.stack)) event.preventDefault();
});

/** Lends the document to `use`. Pictures of more than `maxPixels` are never decoded. */
export async function withPdf<Result>(
  bytes: Uint8Array,
  { maxPixels }: { maxPixels: number },
  use: (pdf: Pdf) => Promise<Result>,
): Promise<Result> {
  const { getDocument, PDFWorker } = await getResolvedPDFJS();
  const port = new Port();
  const worker = PDFWorker.create({ port: port as unknown as Worker, verbosity: 0 });
  // unpdf bundles the parsing half, and leaves it here.
  Reflect.get(globalThis, "pdfjsWorker").WorkerMessageHandler.initializeFromPort(port);
  const task = getDocument({
    worker,
    // pdf.js takes the buffer away from its owner.
    data: new Uint8Array(bytes),
    // Its warnings would go to stdout, which may be the protocol's channel.
    verbosity: 0,
    maxImageSize: maxPixels,
    useSystemFonts: true,
    useWorkerFetch: false,
    isOffscreenCanvasSupported: false,
    isImageDecoderSupported: false,
    BinaryDataFactory: BundledData,
  });
  try {
    const pdf = await task.promise.catch((error: unknown) => {
      const locked = error instanceof Error &&
        (error.name === "PasswordException" || /encryption/i.test(error.message));
      throw locked ? encrypted() : damaged("its PDF structure is broken");
    });
    return await use(pdf);
  } finally {
    await task.destroy();
    worker.destroy();
  }
}
