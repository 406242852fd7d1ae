/** What floats above the cells of an XLS sheet. Each object is a shape, then a record, then text. */

import type { Bytes } from "../binary/bytes.ts";
import { type Shape, shapesIn } from "../binary/office_art.ts";
import { objectMark } from "../markup/marks.ts";
import { choiceMark, placed, textBox } from "./floating.ts";
import type { Position } from "./places.ts";

const KIND = { picture: 8, checkBox: 0x0b, option: 0x0c, note: 0x19 };
const CHECK_STATE = 0x12;

export class XlsObjects {
  /** The texts of notes, by the id of the object that draws each. */
  readonly notes: Map<number, string> = new Map();
  #shape: Shape | undefined;
  #last: { kind: number; id: number; isChecked: boolean; shape?: Shape } | undefined;

  readShape(data: Bytes): void {
    for (const shape of shapesIn(data)) this.#shape = shape;
  }

  /** These three give the object's mark, if it has one by then. */
  readObject(data: Bytes): string {
    if (data.length < 8) return "";
    let isChecked = false;
    for (let at = 0; at + 6 <= data.length; at += 4 + data.u16(at + 2)) {
      if (data.u16(at) === CHECK_STATE) isChecked = data.u16(at + 4) === 1;
    }
    const shape = this.#shape;
    this.#shape = undefined;
    this.#last = { kind: data.u16(4), id: data.u16(6), isChecked, shape };
    return this.#last.kind === KIND.picture ? this.#placed(objectMark("Picture", shape?.alt)) : "";
  }

  readText(text: string): string {
    const { kind, id = 0, isChecked = false } = this.#last ?? {};
    if (kind === KIND.note) this.notes.set(id, text);
    if (kind === KIND.note) return "";
    const isChoice = kind === KIND.checkBox || kind === KIND.option;
    return this.#placed(isChoice ? choiceMark(isChecked, text) : textBox(text));
  }

  readChart(texts: string[]): string {
    return this.#placed(objectMark("Chart", texts.join("; "), this.#last?.shape?.alt));
  }

  #placed(mark: string): string {
    return placed(mark, positionIn(this.#last?.shape?.place));
  }
}

function positionIn(anchor: Bytes | undefined): Position | undefined {
  return anchor && anchor.length >= 8 ? { row: anchor.u16(6), column: anchor.u16(2) } : undefined;
}
