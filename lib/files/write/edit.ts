import { showName } from "../../base/show_name.ts";
import type { Source } from "../../formats/source.ts";
import { unifiedDiff } from "../../formats/text/editing/diff.ts";
import { draftOf, type Edit, NotFound } from "../../formats/text/editing/draft.ts";
import { decode } from "../../formats/text/encoding.ts";
import { refuseChangedText, refuseOtherReading, secretsOf } from "../keep_masked.ts";
import type { OpenFile } from "../open_file.ts";
import { checkWholeSize } from "../reading.ts";
import type { Scope } from "../scope.ts";
import type { Changer, ChangeScope } from "./change.ts";
import { checkNotebook, editCells } from "./edit_notebook.ts";
import { lockWritable } from "./locate.ts";
import { replacing } from "./plans.ts";
import { encodingToAdd, openForChange, type TextForm, textFormOf } from "./text_file.ts";
import { refuseChangedSource } from "./uncovering.ts";

/** What to change in a file. */
export interface EditOptions {
  /** They apply in order, all or none. */
  edits: Edit[];
  /** Change nothing, and only make the diff. */
  dryRun?: boolean;
  /** Overrules a guess at the file's encoding. */
  encoding?: string;
}

/** A file as it would be, and its text before and after, in matching pieces. */
interface Edited {
  source: Source;
  blocks: { before: string; after: string }[];
}

/** Far more than a result holds, yet little beside a large file. */
const DIFF_CHARS = 1 << 20;

export async function edit(
  scope: ChangeScope,
  changer: Changer,
  { path, ...options }: EditOptions & { path: string },
): Promise<string> {
  const [place] = await lockWritable(scope, changer, [[path, "change"]]);
  const { real } = place;
  using file = openForChange(place);
  checkWholeSize(scope, file);
  scope.touch(real, "read");
  const editing = { ...options, name: real, form: await textFormOf(scope, file, { name: real }) };
  const { source, blocks } = editing.form.document === "notebook"
    ? await editCells(scope, file, editing).catch((error) =>
      // Programs that know a notebook's JSON edit that.
      error instanceof NotFound
        ? editText(scope, file, editing).catch((other) =>
          Promise.reject(other instanceof NotFound || other.rule ? error : other)
        )
        : Promise.reject(error)
    )
    : await editText(scope, file, editing);
  const maxChars = Math.max(DIFF_CHARS, scope.limits.resultChars);
  const diff = await unifiedDiff(blocks, { mask: scope.maskSecrets, maxChars });
  const differs = source.size !== file.size || blocks.some(({ before, after }) => before !== after);
  if (differs && !options.dryRun) {
    await changer.make(replacing(scope, { action: "edit", place, file, content: source }));
  }
  const shown = showName(scope.locator.display(real));
  return diff && `--- ${shown}\n+++ ${shown}\n${diff}`;
}

async function editText(
  scope: Scope,
  file: OpenFile,
  { edits, encoding: label, name, form }: EditOptions & { name: string; form: TextForm },
): Promise<Edited> {
  // A character that an edit only repeats is not added.
  const added = edits.flatMap(({ oldText, newText }) =>
    newText.match(/[^\0-\x7f]/gu)?.filter((char) => !oldText.includes(char)) ?? []
  );
  const encoding = encodingToAdd(file, { found: form.encoding, label, text: added.join("") });
  const text = { source: file, encoding };
  if (form.document) await refuseChangedSource(scope, { source: file, name });
  if (encoding.name !== form.encoding.name) {
    await refuseOtherReading(scope, { usual: { ...text, encoding: form.encoding }, asked: text });
  }
  const secrets = await secretsOf(scope, text);
  const draft = await draftOf(file, { edits, encoding, secrets, checkpoint: scope.checkpoint });
  const { source } = draft;
  await refuseChangedText(scope, { kept: draft.secrets, changed: { source, encoding }, name });
  if (form.document === "notebook") {
    checkNotebook(name, () => decode(source.read(0, source.size), encoding.name), file);
  }
  return draft;
}
