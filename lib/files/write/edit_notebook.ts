/** A notebook is edited as `read_file` shows it, and is never left invalid. */

import { Failure } from "../../base/failure.ts";
import { cellsOf, withTexts } from "../../formats/documents/notebook_cells.ts";
import { flawsOf, NOT_A_NOTEBOOK } from "../../formats/documents/notebook_flaws.ts";
import { bytesSource, type Source } from "../../formats/source.ts";
import { draftOf, type Edit, NotFound } from "../../formats/text/editing/draft.ts";
import { decode, UTF8 } from "../../formats/text/encoding.ts";
import { encode } from "../../formats/text/to_bytes.ts";
import { refuseChangedText, refuseOtherReading, secretsOf } from "../keep_masked.ts";
import { readingOf } from "../reading.ts";
import type { Scope } from "../scope.ts";

/** The cells are edited as one text, with this around each, as a line break is when it is shown. */
const AROUND = "\n\0\n";

function invalid(flaw: string): Failure {
  return new Failure(
    `that would not be a valid notebook, as ${flaw}; edit the text of a cell as read_file shows it`,
  );
}

/**
 * Throws if a notebook would get this JSON and not open, or if an edit would add a flaw to what it
 * was `before`. One that is broken may be mended in steps.
 */
export function checkNotebook(name: string, json: () => string, before?: Source): void {
  const text = /\.ipynb$/i.test(name) ? json() : "";
  if (text === "") return;
  const known = before && flawsOf(textOf(before));
  if (known?.has(NOT_A_NOTEBOOK)) return;
  for (const flaw of flawsOf(text)) {
    if (known ? !known.has(flaw) : flaw === NOT_A_NOTEBOOK) throw invalid(flaw);
  }
}

export async function editCells(
  scope: Scope,
  file: Source,
  { edits, name }: { edits: Edit[]; name: string },
): Promise<{ source: Source; blocks: { before: string; after: string }[] }> {
  const json = textOf(file);
  const cells = !flawsOf(json).has(NOT_A_NOTEBOOK) && encode(json, "utf-8").length === file.size
    ? cellsOf(json)
    : [];
  if (cells.length === 0) throw new NotFound("old_text was not found, as it has no readable cells");
  const joined = ["", ...cells.map(({ text }) => text), ""].join(AROUND);
  const together = bytesSource(encode(joined, "utf-8"));
  const secrets = await secretsOf(scope, { source: together, encoding: UTF8 });
  const { checkpoint } = scope;
  const draft = await draftOf(together, { edits, encoding: UTF8, secrets, checkpoint }).catch(
    (error) => {
      // Lines are counted here without the headings and outputs that read_file shows.
      if (!(error instanceof Failure)) throw error;
      error.message = error.message.replace(/, from lines [\d, ]+|line \d+: /, "")
        .replace("was not found", "was not found in any one cell's source");
      throw error;
    },
  );
  await refuseChangedText(scope, {
    kept: draft.secrets,
    changed: { source: draft.source, encoding: UTF8 },
  });
  const [first, ...texts] = textOf(draft.source).split(/\n?\0\n?/);
  if (first !== "" || texts.pop() !== "" || texts.length !== cells.length) {
    throw invalid("the edit runs from one cell into another");
  }
  const source = bytesSource(encode(withTexts(json, { cells, texts }), "utf-8"));

  const usual = (await readingOf(scope, file, name))!;
  const asked = (await readingOf(scope, source, name))!;
  await refuseOtherReading(scope, { usual, asked });
  return { source, blocks: [{ before: textOf(usual.source), after: textOf(asked.source) }] };
}

function textOf(source: Source): string {
  return decode(source.read(0, source.size), "utf-8");
}
