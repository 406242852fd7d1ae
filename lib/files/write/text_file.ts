/** Opens a file to change its text, and settles which encoding the new text gets. */

import { Failure } from "../../base/failure.ts";
import { isAscii } from "../../base/is_ascii.ts";
import type { DocumentKind } from "../../formats/documents/table.ts";
import { FORMATS } from "../../formats/documents/table.ts";
import { identify } from "../../formats/identify.ts";
import {
  detectEncoding,
  type Encoding,
  encodingNamed,
  SAMPLE_BYTES,
  unitBytes,
} from "../../formats/text/encoding.ts";
import { TextStream } from "../../formats/text/stream.ts";
import { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import type { Place } from "../verify.ts";

export interface TextForm {
  /** What `read_file` takes it to be. */
  encoding: Encoding;
  /** Present if the text is the source of a document. */
  document?: DocumentKind;
}

/** A rename would get round a file's own read-only mode, so the system is asked for write access. */
export function openForChange(place: Place): OpenFile {
  return OpenFile.open(place, { read: true, append: true });
}

/** With `skim`, a file that starts as ASCII is not read further to find its encoding. */
export async function textFormOf(
  { checkpoint }: Scope,
  file: OpenFile,
  { name, skim }: { name: string; skim?: boolean },
): Promise<TextForm> {
  const format = await identify(file, name);
  const document = "document" in format ? format.document : undefined;
  const encoding = "encoding" in format
    ? format.encoding
    : document && FORMATS[document].container === "text" &&
      await detectEncoding(file.read(0, SAMPLE_BYTES));
  if (!encoding) throw new Failure("it is not a text file; write to another name");
  const stream = new TextStream(file, { encoding });
  while (!skim && stream.encoding.basis === "ascii" && !stream.done) {
    await stream.next();
    await checkpoint();
  }
  return { encoding: stream.encoding, document };
}

/** The encoding for text that joins a file's own. A `label` overrules only a guess. */
export function encodingToAdd(
  file: OpenFile,
  { found, label, text }: { found: Encoding; label: string | undefined; text: string },
): Encoding {
  if (label === undefined) return refuseWeakGuess(found, text);
  const named = encodingNamed(label, file.read(0, SAMPLE_BYTES));
  // Another encoding is guessed only for bytes that are not UTF-8.
  const isSure = found.bom > 0 || found.basis === "guessed" && named.name === "utf-8" ||
    found.basis === "certain" && found.name === "utf-8" ||
    found.basis !== "guessed" && unitBytes(found.name) !== unitBytes(named.name);
  if (!isSure || named.name === found.name) return named;
  throw new Failure(
    `it is in ${found.name}, and text in ${named.name} would garble it; leave out encoding, ` +
      "or overwrite the whole file",
  );
}

export function refuseWeakGuess(encoding: Encoding, text: string): Encoding {
  const { name, others } = encoding;
  if (others === undefined || isAscii(text)) return encoding;
  const rivals = others.length > 0 ? `, and could be ${others.join(" or ")}` : "";
  throw new Failure(
    `its encoding is only guessed to be ${name}${rivals}, so the new text might be garbled; ` +
      "pass encoding to settle it",
  );
}
