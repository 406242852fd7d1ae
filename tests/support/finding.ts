import { builtins } from "../../mod.ts";
import { docxParts, pdf, zip } from "../formats/documents/builders.ts";
import { pause } from "./peer.ts";
import { peerOf } from "./scene.ts";

/** A client of a server in this process, which is quicker to start than the executable. */
export function serve(scene, policy) {
  const features = Object.values(builtins);
  const server = scene.server({ features, policy: { rateLimits: { total: 0 }, ...policy } });
  return peerOf(server).begin();
}

/** A file's times are trusted once the second of its last change is over. */
export function settle() {
  return pause(1070 - Date.now() % 1000);
}

export function pdfOf(...lines) {
  return pdf(`BT /F 12 Tf 14 TL 50 750 Td ${lines.map((line) => `(${line}) '`).join(" ")} ET`);
}

export function docxOf(...paragraphs) {
  const body = paragraphs.map((text) => `<w:p><w:r><w:t>${text}</w:t></w:r></w:p>`);
  return zip(docxParts(body.join("")));
}

/** The lines of a result that are not notes. */
export function hitsOf(text) {
  return text.split("\n").filter((line) =>
    !/^\[(?:[A-Z]|.* was (?:skipped:|searched except) ).*\]$/.test(line)
  );
}
