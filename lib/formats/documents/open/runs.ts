/** The text within a paragraph of an OpenDocument file. */

import { layered, type Line, PLAIN } from "../markup/line.ts";
import type { NoteKind, Notes } from "../markup/notes.ts";
import { inFont } from "../markup/symbols.ts";
import { child, type Element, isTrue, prefixed, TEXT, textOf, whole } from "../xml.ts";
import { type Canvas, inlineMark, isDrawing } from "./drawings.ts";
import type { OpenStyle, Styles } from "./styles.ts";

interface Run {
  text: Canvas & { styles: Styles; notes: Notes };
  line: Line;
  /** Notes, text boxes and charts, which are rendered after the paragraph. */
  floating: Element[];
}

const MAX_SPACES = 1024;

/** Adds the text inside an element to the line. */
export function addRuns(element: Element, look: OpenStyle, run: Run): void {
  const { text, line, floating } = run;
  for (const each of element.children) {
    const { name } = each;
    if (name === TEXT) {
      // Spaces count as they do in HTML.
      const words = each.text.replace(/[ \t\r\n]{2,}|[\t\r\n]/g, " ");
      line.add(inFont(line.isEmpty ? words.replace(/^ /, "") : words, look.font), look);
    } else if (name === "s") {
      line.add(" ".repeat(whole(prefixed(each, "c"), MAX_SPACES) || 1), look);
    } else if (name === "tab") line.add("\t", look);
    else if (name === "line-break") line.add("\n", look);
    else if (name === "ruby-text") line.add(`(${textOf(each)})`, look);
    else if (name === "note" || name === "annotation") {
      line.add(text.notes.mark(noteKind(each), each));
      floating.push(each);
    } else if (isDrawing(each)) {
      const mark = inlineMark(each, text);
      if (mark === undefined) floating.push(each);
      else line.add(mark, { hidden: look.hidden, link: look.link });
    } else if (name !== "number" && name !== "script" && name !== "event-listeners") {
      const url = name === "a" ? prefixed(each, "href") : undefined;
      const style = text.styles.get("text", prefixed(each, "style-name"));
      let inner = style === PLAIN ? look : layered(look, style);
      if (url && !url.startsWith("#")) inner = { ...inner, link: url };
      if (isTrue(prefixed(each, "is-hidden"))) inner = { ...inner, hidden: true };
      addRuns(each, inner, run);
    }
  }
}

export function noteKind(note: Element): NoteKind {
  if (note.name === "annotation") return "comment";
  return prefixed(note, "note-class") === "endnote" ? "endnote" : "footnote";
}

export function authorOf(annotation: Element): string {
  return textOf(child(annotation, "creator")).trim();
}
