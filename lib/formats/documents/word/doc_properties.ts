/** The properties, styles, fonts and lists of a DOC file (MS-DOC 2.6 and 2.9). */

import type { Bytes } from "../binary/bytes.ts";
import { codedLevel, Counter, type Level, MAX_LEVEL } from "../markup/numbering.ts";
import type { DocFile } from "./doc_file.ts";
import {
  type Formatting,
  type List,
  offsetScript,
  resolveStyles,
  type Style,
} from "../flow/formatting.ts";
import type { CellShape } from "../flow/story.ts";

export interface Properties extends Formatting {
  runStyle?: number;
  /** The sign that stands for the run's character, in the run's font. */
  symbol?: string;
  /** Where a picture or the settings of a form's control are, in the stream of data. */
  dataAt?: number;
  /** The number of tables around the paragraph. */
  nesting?: number;
  endsCell?: boolean;
  endsRow?: boolean;
  cells?: CellShape[];
}

const OPERAND_BYTES = [1, 1, 2, 4, 2, 2, 0, 3];
const DEFINE_TABLE = 0xd608;
const TITLE = 62;
const NO_STYLE = 0xfff;

export class DocDefinitions {
  readonly styles: Map<number, Formatting>;
  readonly lists: Map<number, List> = new Map();
  readonly #file: DocFile;
  readonly #fonts: string[] = [];

  constructor(file: DocFile) {
    this.#file = file;
    const fonts = file.structure("fonts");
    for (
      let at = 4;
      at < fonts.length && at + fonts.u8(at) < fonts.length;
      at += 1 + fonts.u8(at)
    ) {
      const length = (fonts.u8(at) - 39) >> 1;
      if (
        this.#fonts.push(length > 0 ? fonts.utf16(at + 40, length).split("\0")[0] : "") > 0x7fff
      ) break;
    }
    this.styles = resolveStyles(this.#readStyles(file.structure("styles")));
    this.#readLists(file.structure("lists", { open: true }), file.structure("listUses"));
  }

  /** Changes `into` as a list of properties says. */
  apply(list: Bytes, into: Properties, isElsewhere = false): Properties {
    for (let at = 0; at + 3 <= list.length;) {
      const code = list.u16(at);
      at += 2;
      const length = code === DEFINE_TABLE && at + 2 <= list.length
        ? list.u16(at) + 1
        : OPERAND_BYTES[code >> 13] || list.u8(at) + 1;
      if (at + length > list.length) break;
      const { data } = this.#file;
      if (code !== 0x6646 && code !== 0x646b) this.#set(code, list.slice(at, length), into);
      else if (!isElsewhere && list.u32(at) < data.length) {
        this.apply(data.slice(list.u32(at) + 2, data.u16(list.u32(at))), into, true);
      }
      at += length;
    }
    return into;
  }

  #set(code: number, operand: Bytes, into: Properties): unknown {
    const value = operand.u8(0);
    // 0x80 is "as the style has it", and 0x81 is the opposite.
    const toggled = (before = false): boolean =>
      value < 0x80 ? value === 1 : before !== (value === 0x81);
    switch (code) {
      case 0x0800:
        return into.deleted = toggled();
      case 0x0801:
        return into.inserted = toggled();
      case 0x0837:
        return into.struck = toggled(into.struck);
      case 0x2a53:
        return into.struck ||= toggled();
      case 0x083c:
        return into.hidden = toggled(into.hidden);
      case 0x2a48:
        return into.script = (["level", "raised", "lowered"] as const)[value];
      case 0x4845:
        return into.script ??= offsetScript(operand.i16(0));
      case 0x4a30:
        return into.runStyle = operand.u16(0);
      case 0x4a4f:
        return into.symbol ?? (into.font = this.#fonts[operand.u16(0)]);
      case 0x6a09:
        into.font = this.#fonts[operand.u16(0)];
        return into.symbol = operand.utf16(2, 1);
      case 0x6a03:
        return into.dataAt = operand.u32(0);
      case 0x2640:
        return into.outline = Math.min(value, 9);
      case 0x460b:
        return into.list = Math.abs(operand.i16(0));
      case 0x260a:
        return into.depth = Math.min(value, MAX_LEVEL);
      case 0x2416:
        return into.nesting ||= value;
      case 0x6649:
        return into.nesting = operand.u32(0);
      case 0x244b:
        return into.endsCell = value === 1;
      case 0x2417:
      case 0x244c:
        return into.endsRow = value === 1;
      case DEFINE_TABLE:
        return into.cells = cellsOf(operand.slice(Math.min(2, operand.length)));
      case 0xd62b: {
        const cell = operand.length > 2 ? into.cells?.[operand.u8(1)] : undefined;
        return cell && operand.u8(2) === 1 && (cell.joins = "above");
      }
    }
  }

  #readStyles(sheet: Bytes): Map<number, Style<number>> {
    const styles = new Map<number, Style<number>>();
    if (sheet.length === 0) return styles;
    const [count, nameAt] = [sheet.u16(2), sheet.u16(4)];
    for (let id = 0, at = 2 + sheet.u16(0); id < count && at + 2 <= sheet.length; id++) {
      const style = sheet.slice(at + 2, sheet.u16(at));
      at += 2 + style.length;
      if (style.length < nameAt + 2) continue;
      const [builtIn, kind, basedOn] = [style.u16(0) & 0xfff, style.u16(2) & 15, style.u16(2) >> 4];
      const own: Properties = {};
      // A paragraph's style has two lists of properties, and the first starts with its id.
      let next = nameAt + 4 + style.u16(nameAt) * 2;
      for (const skipped of kind === 1 ? [2, 0] : kind === 2 ? [0] : []) {
        if (next + 2 > style.length) break;
        const length = Math.min(style.u16(next), style.length - next - 2);
        if (length > skipped) this.apply(style.slice(next + 2 + skipped, length - skipped), own);
        next += 2 + length + length % 2;
      }
      const name = builtIn === TITLE ? "title" : `heading ${builtIn}`;
      styles.set(id, { name, basedOn: basedOn === NO_STYLE ? undefined : basedOn, own });
    }
    return styles;
  }

  #readLists(shapes: Bytes, uses: Bytes): void {
    if (shapes.length === 0 || uses.length === 0) return;
    const byId = new Map<number, Omit<List, "restarts">>();
    let cursor = { data: shapes, at: 2 + shapes.u16(0) * 28 };
    for (let index = 0; index < shapes.u16(0); index++) {
      const length = shapes.u8(2 + index * 28 + 26) & 1 ? 1 : 9;
      const levels = Array.from({ length }, () => this.#readLevel(cursor));
      byId.set(shapes.u32(2 + index * 28), { levels, counter: new Counter() });
    }
    const count = Math.min(uses.u32(0), 0x7fff);
    cursor = { data: uses, at: 4 + count * 16 };
    for (let index = 0; index < count; index++) {
      const shape = byId.get(uses.u32(4 + index * 16));
      const levels = [...shape?.levels ?? []];
      const restarts = new Set<number>();
      cursor.at += 4;
      for (
        let left = uses.u8(4 + index * 16 + 12);
        left > 0 && cursor.at + 8 <= uses.length;
        left--
      ) {
        const [start, flags] = [uses.u32(cursor.at), uses.u8(cursor.at + 4)];
        const depth = flags & 15;
        cursor.at += 8;
        if (flags & 0x20) levels[depth] = this.#readLevel(cursor);
        else if (flags & 0x10 && levels[depth]) levels[depth] = { ...levels[depth], start };
        if (flags & 0x10) restarts.add(depth);
      }
      if (shape) this.lists.set(index + 1, { ...shape, levels, restarts });
    }
  }

  #readLevel(cursor: { data: Bytes; at: number }): Level {
    const level = cursor.data.slice(cursor.at);
    const runAt = 28 + level.u8(25);
    const textAt = runAt + level.u8(24);
    cursor.at += textAt + 2 + level.u16(textAt) * 2;
    return {
      ...codedLevel(level.u8(4), level.utf16(textAt + 2, level.u16(textAt))),
      font: this.apply(level.slice(runAt, level.u8(24)), {}).font,
      start: level.u32(0),
      legal: (level.u8(5) & 4) !== 0,
      restartAbove: level.u8(5) & 8 ? level.u8(26) : undefined,
    };
  }
}

/** The number of cells, then their edges, then 20 bytes for each that start with its flags. */
function cellsOf(table: Bytes): CellShape[] {
  const length = table.length > 0 ? Math.min(table.u8(0), (table.length - 3) >> 1) : 0;
  return Array.from({ length }, (_, index) => {
    const at = 3 + length * 2 + index * 20;
    const flags = at < table.length ? table.u8(at) : 0;
    const joins = (flags & 0x60) === 0x20 ? "above" : (flags & 3) === 2 ? "left" : undefined;
    return { right: table.i16(3 + index * 2), joins };
  });
}
