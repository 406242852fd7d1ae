/** The shapes of Word and Excel 97-2003 (MS-ODRAW). */

import { objectMark } from "../markup/marks.ts";
import type { Bytes } from "./bytes.ts";

export interface Shape {
  id: number;
  /** The id of the outermost group that it is in, or its own. */
  anchor: number;
  isPicture: boolean;
  alt?: string;
  /** The text of WordArt. */
  words?: string;
  /** Where the host application has put it, in that application's terms. */
  place?: Bytes;
}

const RECORD = { shape: 0xf00a, properties: 0xf00b, place: 0xf010 };
const PROPERTY = { words: 0xc0, picture: 0x104, alt: 0x381 };
const PICTURE_FRAME = 75;
const IN_GROUP = 2;

/** Containers are entered and never left, since Excel cuts them into pieces. */
export function* shapesIn(data: Bytes): Generator<Shape> {
  let shape: Shape | undefined;
  for (let at = 0; at + 8 <= data.length;) {
    const [head, type, length] = [data.u16(at), data.u16(at + 2), data.u32(at + 4)];
    at += 8;
    // In Word, a byte before each drawing says which part of the document it is for.
    if (type >> 8 !== 0xf0 && type >> 8 !== 0xf1) at -= 7;
    else if ((head & 15) !== 15) {
      if (at + length > data.length) break;
      const record = data.slice(at, length);
      at += length;
      if (type === RECORD.shape && length >= 8) {
        if (shape) yield shape;
        const id = record.u32(0);
        const anchor: number = record.u32(4) & IN_GROUP && shape ? shape.anchor : id;
        shape = { id, anchor, isPicture: head >> 4 === PICTURE_FRAME };
      } else if (type === RECORD.properties && shape) readProperties(record, head >> 4, shape);
      else if (type === RECORD.place && shape) shape.place = record;
    }
  }
  if (shape) yield shape;
}

/** What stands in the text for a shape. A plain line or box leaves nothing. */
export function shapeMark(
  { isPicture, alt, words }: Pick<Shape, "isPicture" | "alt" | "words">,
): string {
  if (isPicture) return objectMark("Picture", alt);
  return words ?? (alt?.trim() ? objectMark("Drawing", alt) : "");
}

/** Values that are too long for the table follow it in order. */
function readProperties(record: Bytes, count: number, shape: Shape): void {
  let extra = count * 6;
  for (let at = 0; at < count * 6 && extra <= record.length; at += 6) {
    const [key, value] = [record.u16(at), record.u32(at + 2)];
    const id = key & 0x3fff;
    if (id === PROPERTY.picture) shape.isPicture = true;
    if (!(key & 0x8000)) continue;
    if ((id === PROPERTY.alt || id === PROPERTY.words) && extra + value <= record.length) {
      shape[id === PROPERTY.alt ? "alt" : "words"] = record.utf16(extra, value >> 1).split("\0")[0];
    }
    extra += value;
  }
}
