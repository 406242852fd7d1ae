/** Creating, overwriting and appending. */

import { concat } from "../../base/bytes.ts";
import { exists } from "../../base/exists.ts";
import { Failure } from "../../base/failure.ts";
import { isAscii } from "../../base/is_ascii.ts";
import { plural } from "../../base/plural.ts";
import { joined, partOf } from "../../formats/joined_source.ts";
import { bytesSource, type Source } from "../../formats/source.ts";
import { MASK_IN_WRITE } from "../../formats/text/editing/draft.ts";
import { countNewlines, usualNewline, withNewline } from "../../formats/text/editing/newlines.ts";
import {
  decode,
  type Encoding,
  encodingNamed,
  markOf,
  SAMPLE_BYTES,
  unitBytes,
  UTF8,
} from "../../formats/text/encoding.ts";
import { TextStream } from "../../formats/text/stream.ts";
import { encode } from "../../formats/text/to_bytes.ts";
import { hasMask } from "../../secrets/find.ts";
import { secretsOf, uncovering } from "../keep_masked.ts";
import { type Located, refuseFolderPath } from "../locator.ts";
import type { OpenFile } from "../open_file.ts";
import type { Scope } from "../scope.ts";
import { refuseBinaryName } from "./binary_names.ts";
import type { Changer, ChangeScope } from "./change.ts";
import { checkNotebook } from "./edit_notebook.ts";
import { lockWritable, noteWhere } from "./locate.ts";
import { adding, appending, replacing } from "./plans.ts";
import { encodingToAdd, openForChange, refuseWeakGuess, textFormOf } from "./text_file.ts";
import { refuseAppending } from "./uncovering.ts";
import { knowWholeText, refuseBlindWriteBack } from "./write_back.ts";

/** What to write, and how. */
export interface WriteOptions {
  /** The text. */
  content: string;
  /** The default, `create`, refuses an existing file. */
  mode?: "create" | "overwrite" | "append";
  /** Such as `"windows-1252"`. By default a new file is UTF-8, and an old one keeps its own. */
  encoding?: string;
}

interface Writing extends WriteOptions {
  changer: Changer;
  place: Located;
}

/** Windows misreads a batch file whose lines end in LF. */
const NEEDS_CRLF = /\.(?:cmd|bat)$/i;

export async function write(
  scope: ChangeScope,
  changer: Changer,
  { path, ...options }: WriteOptions & { path: string },
): Promise<void> {
  const { mode = "create" } = options;
  const [place] = await lockWritable(scope, changer, [[
    path,
    mode === "create" ? "new" : "change",
  ]]);
  refuseFolderPath(path);
  const writing = { ...options, changer, place };
  if (!exists(place.real)) await create(scope, writing);
  else if (mode === "create") {
    throw new Failure('it already exists; use edit_file, or pass mode "overwrite" or "append"');
  } else {
    using file = openForChange(place);
    if (file.size === 0) refuseBinaryName(place.real, options.content);
    await (mode === "append" ? append : overwrite)(scope, file, writing);
  }
  noteWhere(scope, path, place);
}

async function create(scope: Scope, { changer, place, content, encoding }: Writing): Promise<void> {
  refuseBinaryName(place.real, content);
  const text = withNewline(content, NEEDS_CRLF.test(place.real) ? "\r\n" : undefined);
  checkNotebook(place.real, () => text);
  const source = wholeFile(text, encoding === undefined ? UTF8 : encodingNamed(encoding));
  const items = [{ path: "", type: "file", size: source.size } as const];
  await changer.make(adding(scope, { action: "create", place, items, open: () => source }));
}

async function overwrite(scope: ChangeScope, file: OpenFile, writing: Writing): Promise<void> {
  const { changer, place, content, encoding: label } = writing;
  const { real } = place;
  const { encoding: found } = await textFormOf(scope, file, { name: real });
  const named = label === undefined ? refuseWeakGuess(found, content) : encodingNamed(label);
  const encoding = named.name === found.name && named.bom === 0 ? found : named;
  checkNotebook(real, () => content);
  if (hasMask(content) && (await secretsOf(scope, { source: file, encoding: found })).length > 0) {
    throw uncovering(MASK_IN_WRITE);
  }
  refuseBlindWriteBack(scope, { real, file, encoding: found, content });
  // Models write LF without meaning it, but CRLF only on purpose.
  const newline = content.includes("\r\n") ? undefined : newlineOf(file, { real, encoding: found });
  const source = wholeFile(withNewline(content, newline), encoding);
  const lines = await countLines(scope, { source: file, encoding: found });
  await changer.make(replacing(scope, { action: "overwrite", place, file, content: source }));
  knowWholeText(scope, real, content);
  scope.note(`It replaced ${plural(lines, "line")}`);
}

async function append(scope: ChangeScope, file: OpenFile, writing: Writing): Promise<void> {
  const { changer, place, content, encoding: label } = writing;
  const { real } = place;
  const form = await textFormOf(scope, file, { name: real, skim: isAscii(content) });
  const encoding = file.size === 0 && label !== undefined
    ? encodingNamed(label)
    : encodingToAdd(file, { found: form.encoding, label, text: content });
  const text = withNewline(content, newlineOf(file, { real, encoding }));
  const added = file.size === 0
    ? wholeFile(text, encoding)
    : bytesSource(encode(text, encoding.name));
  checkNotebook(real, () => decode(joined([file, added]).read(0, file.size + added.size), "utf-8"));
  await refuseAppending(scope, { ...form, source: file, name: real, added });
  const end = partOf(file, Math.max(encoding.bom, file.size - unitBytes(encoding.name)));
  const isMidLine = end.size > 0 && /[^\r\n]/.test(decode(end.read(0, end.size), encoding.name));
  await changer.make(appending(scope, { action: "append", place, file, content: added }));
  if (isMidLine && /^[^\r\n]/.test(content)) {
    scope.note("The file did not end with a newline, so the text went onto its last line");
  }
}

function wholeFile(text: string, encoding: Encoding): Source {
  const mark = markOf(encoding);
  const rest = mark.length > 0 ? text.replace(/^\ufeff/, "") : text;
  return bytesSource(concat([mark, encode(rest, encoding.name)]));
}

function newlineOf(
  file: OpenFile,
  { real, encoding: { name, bom } }: { real: string; encoding: Encoding },
): string | undefined {
  return usualNewline(decode(file.read(bom, SAMPLE_BYTES), name)) ??
    (NEEDS_CRLF.test(real) ? "\r\n" : undefined);
}

async function countLines(
  { checkpoint }: Scope,
  { source, encoding }: { source: Source; encoding: Encoding },
): Promise<number> {
  let [count, last] = [0, "\n"];
  for (const stream = new TextStream(source, { encoding }); !stream.done; await checkpoint()) {
    const text = await stream.next();
    count += countNewlines(text);
    last = text.at(-1) ?? last;
  }
  return count + Number(last !== "\n");
}
