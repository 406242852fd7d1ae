import { concat } from "../../base/bytes.ts";
import { exists } from "../../base/exists.ts";
import { Failure } from "../../base/failure.ts";
import { dirname } from "../../base/path.ts";
import { writeAll } from "../../base/write_all.ts";
import { unifiedDiff } from "../../formats/text/diff.ts";
import {
  applyEdit,
  type Edit,
  MASK_IN_WRITE,
  usualNewline,
  withNewline,
} from "../../formats/text/edit.ts";
import {
  decode,
  detectEncoding,
  type Encoding,
  SAMPLE_BYTES,
} from "../../formats/text/encoding.ts";
import { normalizeNewlines, TextStream } from "../../formats/text/stream.ts";
import { encode } from "../../formats/text/to_bytes.ts";
import { findSecrets, hasMask, maskSecrets } from "../../secrets/find.ts";
import { type Located, refuseFolderPath } from "../locator.ts";
import { OpenFile } from "../open_file.ts";
import { checkWholeSize, formatOf } from "../read.ts";
import type { Scope } from "../scope.ts";
import { makeFolder, putFile } from "./atomic.ts";

interface WriteOptions {
  content: string;
  mode?: "create" | "overwrite" | "append";
}

export async function write(scope: Scope, path: string, options: WriteOptions): Promise<void> {
  const { content, mode = "create" } = options;
  const { signal } = scope;
  const located = scope.locator.locateWritable(path);
  refuseFolderPath(path);
  if (!exists(located.real)) {
    const bytes = encode(content, "utf-8");
    makeFolder({ real: dirname(located.real), base: located.base });
    return await putFile(located, { fill: (write) => write(bytes), signal });
  }
  if (mode === "create") {
    throw new Failure('it already exists; use edit_file, or pass mode "overwrite" or "append"');
  }

  using file = openForChange(located);
  const encoding = await encodingOf(scope, file, located);
  const sample = decode(file.read(encoding.bom, SAMPLE_BYTES), encoding.name);
  const bytes = encode(withNewline(content, usualNewline(sample)), encoding.name);
  if (mode === "append") return await append(file, bytes);

  if (scope.maskSecrets && hasMask(content)) {
    checkWholeSize(scope, file);
    const old = normalizeNewlines(decode(file.read(encoding.bom, file.size), encoding.name));
    if (findSecrets(old).length > 0) throw new Failure(MASK_IN_WRITE, { rule: "secret mask" });
  }
  const whole = concat([file.read(0, encoding.bom), bytes]);
  await putFile(located, { fill: (write) => write(whole), signal, replaces: file.info });
}

export async function edit(
  scope: Scope,
  path: string,
  { edits, dryRun }: { edits: Edit[]; dryRun?: boolean },
): Promise<string> {
  const { locator, signal, maskSecrets: guardSecrets } = scope;
  const located = locator.locateWritable(path);
  using file = openForChange(located);
  checkWholeSize(scope, file);
  const encoding = await encodingOf(scope, file, located);
  const original = file.read(encoding.bom, file.size);
  let body = original;
  for (const [at, one] of edits.entries()) {
    try {
      body = applyEdit({ body, encoding }, { ...one, guardSecrets });
    } catch (error) {
      if (!(error instanceof Failure) || edits.length === 1) throw error;
      throw new Failure(`nothing was changed, because in edit ${at + 1} ${error.message}`);
    }
    await scope.checkpoint();
  }

  const [before, after] = [original, body].map((bytes) => {
    const text = normalizeNewlines(decode(bytes, encoding.name));
    return guardSecrets ? maskSecrets(text) : text;
  });
  const diff = await unifiedDiff(before, after);
  if (!dryRun) {
    const whole = concat([file.read(0, encoding.bom), body]);
    await putFile(located, { fill: (write) => write(whole), signal, replaces: file.info });
  }
  const shown = locator.display(located.real);
  return diff && `--- ${shown}\n+++ ${shown}\n${diff}`;
}

export function createDirectory({ locator }: Scope, path: string): boolean {
  const located = locator.locateWritable(path);
  const existed = exists(located.real);
  makeFolder(located);
  return !existed;
}

/** A rename would get round a file's own read-only mode, so the system is asked for write access. */
function openForChange(located: Located): OpenFile {
  return OpenFile.open(located, { read: true, append: true });
}

async function encodingOf(scope: Scope, file: OpenFile, { real }: Located): Promise<Encoding> {
  const format = await formatOf(file, real);
  const isNotebook = "document" in format && format.document === "notebook";
  const encoding = "encoding" in format
    ? format.encoding
    : isNotebook && await detectEncoding(file.read(0, SAMPLE_BYTES));
  if (!encoding) throw new Failure("it is not a text file; write to another name");
  // A file that starts as ASCII may show its encoding only further on.
  const stream = new TextStream(file, { encoding });
  while (stream.encoding.basis === "ascii" && !stream.done) {
    await stream.next();
    await scope.checkpoint();
  }
  return stream.encoding;
}

/** Appends in place, since a log may be huge and open in another program. */
async function append({ handle }: OpenFile, bytes: Uint8Array): Promise<void> {
  const { size } = handle.statSync();
  try {
    writeAll(handle, bytes);
    await handle.sync();
  } catch (error) {
    handle.truncateSync(size);
    throw error;
  }
}
