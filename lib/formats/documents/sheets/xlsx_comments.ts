/** The notes and the threaded comments of an XLSX file. */

import type { Host } from "../drawing.ts";
import { commentMark } from "../markup/marks.ts";
import type { OfficePackage, Relations } from "../office_package.ts";
import { child, find, textOf } from "../xml.ts";
import { positionOf } from "./places.ts";
import type { Sheet } from "./sheet.ts";
import { richText } from "./xlsx_text.ts";

export async function readPeople(
  office: OfficePackage,
  relations: Relations,
): Promise<Map<string, string>> {
  const people = find(await office.related(relations, "person"), "person");
  return new Map(people.map(({ attributes }) => [attributes.id, attributes.displayName]));
}

export async function readComments(
  sheet: Sheet,
  { office, relations }: Host,
  people: Map<string, string>,
): Promise<void> {
  const threads = find(await office.related(relations, "threadedComment"), "threadedComment");
  for (const comment of threads) {
    const { ref, personId } = comment.attributes;
    const mark = commentMark(textOf(child(comment, "text")), people.get(personId));
    sheet.comments.push({ ...positionOf(ref), mark });
  }
  // Each thread is also stored as a note, for older versions of Excel.
  const threaded = new Set(threads.map(({ attributes }) => attributes.ref));
  const notes = await office.related(relations, "comments");
  const authors = find(notes, "author");
  for (const note of find(notes, "comment")) {
    const { ref, authorId } = note.attributes;
    if (threaded.has(ref)) continue;
    const text = richText(child(note, "text") ?? note);
    const words = typeof text === "string" ? text : text.text;
    const mark = commentMark(words, authors[Number(authorId)]?.text);
    sheet.comments.push({ ...positionOf(ref), mark });
  }
}
