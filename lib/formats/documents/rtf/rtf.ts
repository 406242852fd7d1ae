/** Rich Text Format 1.9.1, shown as Word documents are. */

import { type Budget, damaged } from "../budget.ts";
import { BULLET, objectMark } from "../markup/marks.ts";
import { type NoteKind, Notes } from "../markup/notes.ts";
import { MAX_LEVEL } from "../markup/numbering.ts";
import { joined } from "../markup/table.ts";
import type { Reader } from "../reader.ts";
import { placeOf } from "../flow/formatting.ts";
import { type CellShape, Story } from "../flow/story.ts";
import { type Element, textOf } from "../xml.ts";
import {
  Definitions,
  type Font,
  formChoice,
  markOf,
  mathText,
  shapeProperties,
} from "./definitions.ts";
import { Groups, type Interpreter, PLAIN_RUN } from "./groups.ts";
import { tokenize } from "./tokens.ts";
import { IGNORED, LOOKS, PARAGRAPHS } from "./words.ts";

/** A story that is shown after the body. */
interface Aside {
  kind: NoteKind | "header" | "footer";
  story: Story;
  author?: string;
}

const CUT_SHORT = "[The file ends here, before the document does]";

export const reader: Reader = { blocks: rtfBlocks };

export async function rtfBlocks(bytes: Uint8Array, budget: Budget): Promise<string[]> {
  const start = bytes.subarray(0, 64).indexOf(0x7b);
  if (String.fromCharCode(...bytes.subarray(start, start + 5)) !== "{\\rtf") {
    throw damaged("it does not start as RTF does");
  }
  return await new RtfReader(budget).read(bytes.subarray(start));
}

class RtfReader implements Interpreter {
  readonly fonts: Map<number, Font>;
  readonly #budget: Budget;
  readonly #definitions = new Definitions();
  readonly #notes: Notes;
  readonly #groups: Groups;
  readonly #asides: Aside[] = [];
  /** The cells of the row, and of a row in a nested table. Groups do not end these. */
  readonly #rows: [CellShape[], CellShape[]] = [[], []];
  #joins: CellShape["joins"];
  /** What the file's writer showed before the paragraph, and who wrote the comment to come. */
  #label: Story | undefined;
  #author = "";

  constructor(budget: Budget) {
    this.fonts = this.#definitions.fonts;
    this.#budget = budget;
    this.#notes = new Notes(budget);
    this.#groups = new Groups(new Story(budget), this, budget);
  }

  async read(bytes: Uint8Array): Promise<string[]> {
    const { story } = this.#groups.current;
    await tokenize(bytes, this.#groups, this.#budget.checkpoint);
    const isComplete = this.#groups.finish();
    const body = await story.blocks();
    if (!isComplete && joined(body) === "") throw damaged("it is cut short");
    for (const { kind, story, author } of this.#asides) {
      const blocks = await story.blocks();
      if (kind === "header" || kind === "footer") this.#notes.addMargin(kind, blocks);
      else this.#notes.add(kind, { id: story, blocks, author });
    }
    return this.#notes.around([...body, isComplete ? "" : CUT_SHORT]);
  }

  word(name: string, value: number | undefined): boolean {
    const group = this.#groups.current;
    const look = LOOKS.get(name)?.(value, group.look);
    const key = PARAGRAPHS.get(name);
    if (look) {
      group.look = { ...group.look, ...look };
      if (look.deleted || look.inserted) this.#notes.hasChanges = true;
    } else if (name === "updnprop") {
      // LibreOffice gives the size of moved text, in hundredths of a percent, in a group before it.
      group.onClose = () => {
        const outer = this.#groups.current;
        outer.look = { ...outer.look, isShrunk: (value ?? 0) < 10_000 };
      };
    } else if (key) group.paragraph = { ...group.paragraph, [key]: Math.max(value ?? 0, 0) };
    else return this.#readStructure(name, value ?? 0) || this.#startDestination(name);
    return true;
  }

  gathered(element: Element, parent: Element): void {
    if (parent.name === "fonttbl") this.#definitions.add(element);
  }

  #readStructure(name: string, value: number): boolean {
    const group = this.#groups.current;
    const { story, paragraph: { nesting = 0 } } = group;
    const row = this.#rows[group.inNestedRow ? 1 : 0];
    switch (name) {
      case "plain":
        group.look = PLAIN_RUN;
        break;
      case "pard":
        group.paragraph = {};
        break;
      case "dropcapt":
        group.paragraph = { ...group.paragraph, isDropCap: value > 0 };
        break;
      case "intbl":
        group.paragraph = { ...group.paragraph, nesting: nesting || 1 };
        break;
      case "par":
      case "sect":
        // A paragraph whose end is deleted runs on into the next.
        if (!group.look.deleted && !group.paragraph.isDropCap) this.#endParagraph(nesting);
        else this.#label = undefined;
        break;
      case "cell":
      case "nestcell": {
        const level = name === "cell" ? 1 : Math.max(nesting, 2);
        this.#endParagraph(level);
        story.endCell(level);
        break;
      }
      case "row":
      case "nestrow":
        story.endRow(name === "row" ? 1 : Math.max(nesting, 2), row);
        break;
      case "trowd":
        row.length = 0;
        break;
      case "clmrg":
      case "clvmrg":
        this.#joins = name === "clmrg" ? this.#joins ?? "left" : "above";
        break;
      case "cellx":
        this.#budget.unpack(8);
        row.push({ right: value, joins: this.#joins });
        this.#joins = undefined;
        break;
      default:
        return false;
    }
    return true;
  }

  #endParagraph(nesting: number): void {
    const { story, paragraph } = this.#groups.current;
    const { styles, lists } = this.#definitions;
    const depth = Math.min(paragraph.depth ?? 0, MAX_LEVEL);
    const outline = paragraph.outline ?? styles.get(paragraph.style ?? 0)?.outline;
    const place = placeOf({ outline, list: paragraph.list, depth }, lists);
    const shown = this.#label?.line.take().trim();
    this.#label = undefined;
    if (shown && !place.label?.startsWith(BULLET)) {
      Object.assign(place, {
        depth,
        label: /[\p{L}\p{N}]/u.test(shown) && !/^(o|\[.*\])$/.test(shown) ? shown : BULLET,
      });
    }
    story.endParagraph(place, nesting);
  }

  /** A destination is a group whose text does not simply go on from what is before it. */
  #startDestination(name: string): boolean {
    const group = this.#groups.current;
    const { story, look, shape } = group;
    const { line } = story;
    const show = (text: string): void =>
      void (look.deleted || line.add(text, { hidden: look.hidden }));
    const gather = (use: (element: Element) => void): void => void this.#groups.gather(name, use);
    switch (name) {
      case "fonttbl":
      case "stylesheet":
      case "listtable":
      case "listoverridetable":
        gather((element) => this.#definitions.add(element));
        break;
      case "listtext":
      case "pntext":
        group.story = this.#label = new Story(this.#budget);
        group.look = PLAIN_RUN;
        break;
      case "field":
        line.begin();
        group.onClose = () => line.end(look);
        break;
      case "fldrslt":
        line.separate();
        break;
      case "formfield":
        gather((element) => line.choose(formChoice(element)));
        break;
      case "mmath":
        gather((element) => show(mathText(element)));
        break;
      case "atnauthor":
        gather((element) => this.#author = textOf(element));
        break;
      case "footnote":
      case "annotation": {
        const aside = this.#startAside(name === "footnote" ? name : "comment");
        // Whether it is an endnote is said inside it.
        group.onClose = () =>
          look.deleted || line.add(this.#notes.mark(aside.kind as NoteKind, aside.story));
        break;
      }
      case "ftnalt":
        if (this.#asides.at(-1)?.kind === "footnote") this.#asides.at(-1)!.kind = "endnote";
        break;
      case "shptxt":
      case "dptxbxtext":
        story.floating.push(this.#startStory());
        break;
      case "shp":
      case "object": {
        const properties = group.shape = new Map<string, string>();
        if (name === "object") properties.set("objclass", "");
        group.onClose = () => show(markOf(properties));
        break;
      }
      case "objclass":
        gather((element) => shape?.set(name, textOf(element)));
        break;
      case "sp":
        gather((element) => shapeProperties(element).forEach((pair) => shape?.set(...pair)));
        break;
      case "pict":
        gather((element) =>
          shape || show(markOf(new Map([["pib", ""], ...shapeProperties(element)])))
        );
        break;
      case "upr":
      case "ud":
        // The same text twice: first without Unicode.
        group.ignored = name === "upr" ? "text" : undefined;
        break;
      case "nesttableprops":
        group.inNestedRow = true;
        break;
      default: {
        const margin = /^(header|footer)[lrf]?$/.exec(name)?.[1];
        if (margin) this.#startAside(margin as Aside["kind"]);
        else if (IGNORED.test(name)) group.ignored = "all";
        if (name === "NeXTGraphic") show(objectMark("Picture"));
        return /^(fldinst|shppict|shpinst|shpgrp|do|cs)$/.test(name);
      }
    }
    return true;
  }

  #startAside(kind: Aside["kind"]): Aside {
    const author = kind === "comment" ? this.#author : undefined;
    const aside = { kind, author, story: this.#startStory() };
    this.#asides.push(aside);
    return aside;
  }

  #startStory(): Story {
    const story = new Story(this.#budget);
    const group = this.#groups.current;
    const look = { deleted: group.look.deleted };
    Object.assign(group, { story, look, paragraph: {}, shape: undefined });
    return story;
  }
}
