import { attempt } from "../../base/attempt.ts";
import { Failure } from "../../base/failure.ts";
import { type Budget, damaged } from "./budget.ts";

type Fields = Record<string, unknown>;

/** Renders a Jupyter notebook (format 4) cell by cell, with the outputs that are text. */
export async function notebookBlocks(bytes: Uint8Array, budget: Budget): Promise<string[]> {
  const { cells, metadata, worksheets } = parse(bytes);
  if (!Array.isArray(cells)) {
    if (worksheets === undefined) throw damaged("it has no list of cells");
    throw new Failure("it is in notebook format 3; save it from a current Jupyter and read that");
  }
  const { language_info, kernelspec } = fieldsOf(metadata);
  const language = textOf(fieldsOf(language_info).name ?? fieldsOf(kernelspec).language);

  const blocks: string[] = [];
  const add = (block: string): number => blocks.push(budget.text(block));
  for (const [index, cell] of cells.entries()) {
    await budget.checkpoint();
    const { cell_type, source, outputs } = fieldsOf(cell);
    const type = textOf(cell_type) || "unknown";
    add(`--- Cell ${index + 1} of ${cells.length} (${type}) ---`);
    const text = withoutImages(textOf(source)).trimEnd();
    add(type === "code" ? fenced(text, language) : text);
    for (const output of Array.isArray(outputs) ? outputs : []) add(outputText(fieldsOf(output)));
  }
  return blocks;
}

function parse(bytes: Uint8Array): Fields {
  const value = parseNotebook(new TextDecoder().decode(bytes));
  // The parser's message is left out because it quotes the file.
  if (value === undefined) {
    throw new Failure("it is damaged (it is not valid JSON); raw shows its source");
  }
  return fieldsOf(value);
}

/** Nothing, if it does not parse. */
export function parseNotebook(json: string): unknown {
  return attempt(() => JSON.parse(json)) ?? attempt(() => JSON.parse(withoutInfinite(json)));
}

/** Python writes NaN and Infinity, which JSON lacks, so they are made strings. */
function withoutInfinite(json: string): string {
  let isInString = false;
  return json.replace(/\\.|"|NaN|-?Infinity/g, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || /^["\\]/.test(token) ? token : `"${token}"`;
  });
}

function outputText(output: Fields): string {
  if (output.output_type === "stream") {
    return labelled(output.name === "stderr" ? "Output (stderr)" : "Output", textOf(output.text));
  }
  if (output.output_type === "error") {
    const summary = `${textOf(output.ename)}: ${textOf(output.evalue)}`;
    const trace = withoutAnsi(textOf(output.traceback, "\n"));
    return labelled("Error", trace.includes(summary) ? trace : `${summary}\n${trace}`);
  }
  // An output offers one value in several forms; the plain one is often only a class name.
  const data = fieldsOf(output.data);
  const json = data["application/json"];
  const text = textOf(data["text/markdown"]) || (json === undefined ? "" : jsonText(json)) ||
    textOf(data["text/plain"] ?? data["text/latex"] ?? data["text/html"]);
  const unshown = Object.keys(data).filter((type) => !text || type.startsWith("image/"));
  const note = unshown.length > 0 ? `[Not shown: ${unshown.join(", ")}]` : "";
  return [labelled("Output", text), note].filter(Boolean).join("\n");
}

function jsonText(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    throw damaged("an output is nested too deeply");
  }
}

function labelled(label: string, text: string): string {
  // A progress bar redraws its line after each carriage return; the last drawing is what shows.
  const lines = withoutImages(withoutAnsi(text)).split("\n")
    .map((line) => line.split("\r").findLast(Boolean) ?? "");
  const shown = lines.join("\n").trimEnd();
  return shown && `${label}:\n${fenced(shown, "")}`;
}

/** Fences text with more backticks than it holds in a row. */
function fenced(text: string, language: string): string {
  let fence = "```";
  for (const [run] of text.matchAll(/`{3,}/g)) if (run.length >= fence.length) fence = `${run}\``;
  return text && `${fence}${language}\n${text}\n${fence}`;
}

function withoutAnsi(text: string): string {
  // deno-lint-ignore no-control-regex
  return text.replace(/\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*\x07?|[ -/]*[0-~])?/g, "");
}

function withoutImages(text: string): string {
  return text.replace(/(data:image\/[\w.+-]{1,40};base64,)[\w+/=]+/g, "$1…");
}

/** Notebooks are read leniently: a field of the wrong type counts as empty. */
function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null ? value as Fields : {};
}

/** Text is stored either whole or as a list of lines. */
function textOf(value: unknown, separator = ""): string {
  return [value].flat().filter((line) => typeof line === "string").join(separator);
}
