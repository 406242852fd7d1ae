/** The properties, styles and fonts of a DOC file (MS-DOC 2.6 and 2.9). */

import type { Bytes } from "../binary/bytes.ts";
import { MAX_LEVEL } from "../markup/numbering.ts";
import type { DocFile } from "./doc_file.ts";
import { readLists } from "./doc_lists.ts";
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
  readonly lists: Map<number, List>;
  readonly #file: DocFile;
  readonly #fonts: string[];

  constructor(file: DocFile) {
    this.#file = file;
    this.#fonts = fontNames(file.structure("fonts"));
    this.styles = resolveStyles(this.#readStyles(file.structure("styles")));
    this.lists = readLists(file, (properties) => this.apply(properties, {}).font);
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
        into.offset = operand.i16(0);
        return into.script ??= offsetScript(into.offset);
      case 0x4a43:
        return into.size = operand.u16(0);
      case 0x4a30:
        return into.runStyle = operand.u16(0);
      case 0x4a4f:
        return into.symbol ?? (into.font = this.#fonts[operand.u16(0)]);
      case 0x6a09:
        into.font = this.#fonts[operand.u16(0)];
        return into.symbol = operand.utf16(2, 1);
      case 0x6a03:
        return into.dataAt = operand.u32(0);
      case 0x442c:
        return into.isDropCap = (value & 7) !== 0;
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
      const style = sheet.slice(at + 2, Math.min(sheet.u16(at), sheet.length - at - 2));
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
}

function fontNames(table: Bytes): string[] {
  const names: string[] = [];
  for (let at = 4; at < table.length && names.length <= 0x7fff; at += 1 + table.u8(at)) {
    if (at + table.u8(at) >= table.length) break;
    const length = (table.u8(at) - 39) >> 1;
    names.push(length > 0 ? table.utf16(at + 40, length).split("\0")[0] : "");
  }
  return names;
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
