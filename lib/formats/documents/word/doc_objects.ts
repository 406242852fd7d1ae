/** What the stream of data in a DOC file says about a picture or a control of a form. */

import { attempt } from "../../../base/attempt.ts";
import type { Bytes } from "../binary/bytes.ts";
import { shapesIn } from "../binary/office_art.ts";
import { checkBox, objectMark } from "../markup/marks.ts";

const HEADER_BYTES = 0x44;
const LINKED = 0x66;
/** A shape's description comes before its picture. */
const MAX_SHAPE_BYTES = 16_384;
const DEFAULT = 25;

/** A picture whose details cannot be read still leaves its mark. */
export function pictureMark(data: Bytes, at = 0): string {
  return objectMark(
    "Picture",
    attempt(() => {
      const picture = data.slice(at, Math.min(data.u32(at), MAX_SHAPE_BYTES));
      const name = picture.u16(6) === LINKED ? 1 + picture.u8(HEADER_BYTES) : 0;
      const [shape] = shapesIn(picture.slice(HEADER_BYTES + name));
      return shape?.alt;
    }),
  );
}

/** What a check box or a drop-down list is set to (MS-DOC 2.9.78). */
export function formChoice(data: Bytes, start = 0): string | undefined {
  return attempt(() => {
    const form = data.slice(start + HEADER_BYTES);
    const [type, result] = [form.u16(4) & 3, form.u16(4) >> 2 & 31];
    if (form.u32(0) !== 0xffffffff || type === 0) return undefined;
    // After its name comes the default, then five more texts, then the list.
    let at = 14 + form.u16(10) * 2;
    const chosen = result === DEFAULT ? Math.min(form.u16(at), DEFAULT) : result;
    if (type === 1) return checkBox(chosen === 1);
    at += 2;
    for (let text = 0; text < 5; text++) at += 4 + form.u16(at) * 2;
    if (chosen >= form.u16(at + 2)) return undefined;
    at += 6;
    for (let entry = 0; entry < chosen; entry++) at += 2 + form.u16(at) * 2;
    return form.utf16(at + 2, form.u16(at));
  });
}
