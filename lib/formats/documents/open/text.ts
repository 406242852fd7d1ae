/** The paragraphs, lists and tables that all kinds of OpenDocument file have. */

import { Line, type Look, PLAIN } from "../markup/line.ts";
import { paragraph, type Place } from "../markup/marks.ts";
import type { Notes } from "../markup/notes.ts";
import { Counter, type Level, MAX_LEVEL } from "../markup/numbering.ts";
import { type Cell, joined, table } from "../markup/table.ts";
import type { OfficePackage } from "../office_package.ts";
import { child, type Element, find, isTrue, prefixed, TEXT, whole } from "../xml.ts";
import { type Canvas, drawingBlocks, isDrawing, loadFormulas } from "./drawings.ts";
import { addRuns, authorOf, noteKind } from "./runs.ts";
import type { Styles } from "./styles.ts";

/** The list that a block is in. */
interface Listing {
  style: string | undefined;
  counter: Counter;
  depth: number;
  /** How the last item of each level was numbered. */
  schemes: string[];
  /** Set until the first paragraph of an item has taken its number. */
  item?: { restart: number | undefined };
}

/** Declarations, and the patterns that an index is made from. */
const UNSHOWN =
  /-(decls|source|template)$|^(forms|title|desc|creator|date|date-string|creator-initials)$/;
const BULLETS: Level[] = Array(MAX_LEVEL + 1).fill({ format: "bullet", template: "", start: 1 });
const MAX_REPEAT = 1024;

export class OpenText implements Canvas {
  readonly office: OfficePackage;
  readonly styles: Styles;
  readonly formulas: WeakMap<Element, string> = new WeakMap();
  readonly notes: Notes;
  /** Set for slides, where the paragraphs of a shape are numbered across its lists. */
  listsRunOn = false;
  /** The last list, until a paragraph outside any follows. */
  #adjacent: Listing | undefined;
  readonly #headings = new Counter();
  /** For lists that go on from an earlier one, which they name or whose style they share. */
  readonly #counters = new Map<string, Counter>();

  constructor(office: OfficePackage, styles: Styles, notes: Notes) {
    this.office = office;
    this.styles = styles;
    this.notes = notes;
  }

  /** The blocks inside an element. `look` is that of the cell that they are in. */
  async contents(element: Element | undefined, look: Look = PLAIN): Promise<string[]> {
    const blocks: string[] = [];
    this.#adjacent = undefined;
    for (const each of element?.children ?? []) await this.render(each, blocks, { look });
    return blocks;
  }

  async render(
    element: Element,
    blocks: string[],
    around: { look: Look; list?: Listing } = { look: PLAIN },
  ): Promise<void> {
    const { name, children } = element;
    if (name === TEXT || UNSHOWN.test(name)) return;
    if (name === "p" || name === "h") return this.#paragraph(element, blocks, around);
    if (name === "tracked-changes") this.notes.hasChanges ||= !!child(element, "changed-region");
    else if (name === "table") blocks.push(await this.table(element));
    else if (name === "annotation" || name === "note") await this.#note(element);
    else if (isDrawing(element)) blocks.push(joined(await drawingBlocks(element, this), "\n\n"));
    else if (name === "list") {
      const listing = this.#listing(element, around.list);
      for (const item of find(element, "list-item", "list-header")) {
        const restart = whole(prefixed(item, "start-value"));
        const list = { ...listing, item: item.name === "list-item" ? { restart } : undefined };
        for (const each of item.children) await this.render(each, blocks, { ...around, list });
      }
    } else {
      const isHidden = name === "section" && prefixed(element, "display") === "none";
      const inner = isHidden ? { ...around, look: { hidden: true } } : around;
      for (const each of children) await this.render(each, blocks, inner);
    }
  }

  async table(element: Element): Promise<string> {
    const { budget } = this.office;
    const times = (each: Element, what: string): number =>
      whole(prefixed(each, `number-${what}`), MAX_REPEAT) || 1;
    const rows: Cell[][] = [];
    for (const row of find(element, "table-row")) {
      await budget.checkpoint();
      const cells: Cell[] = [];
      let length = 0;
      for (const cell of row.children.filter(({ name }) => name === "table-cell")) {
        const text = joined(await this.contents(cell));
        const [columns, height] = [times(cell, "columns-spanned"), times(cell, "rows-spanned")];
        for (let left = times(cell, "columns-repeated"); left > 0; left--) {
          budget.reserve(left > 1 ? text.length + 8 : 0);
          length += text.length + 8;
          cells.push({ text, columns, rows: height });
        }
      }
      budget.reserve((times(row, "rows-repeated") - 1) * (length + 8));
      for (let left = times(row, "rows-repeated"); left > 0; left--) rows.push(cells);
    }
    return table(rows, budget);
  }

  async #paragraph(
    element: Element,
    blocks: string[],
    { look, list }: { look: Look; list?: Listing },
  ): Promise<void> {
    const { budget } = this.office;
    if (element.children.some(({ name }) => name !== TEXT)) await loadFormulas(element, this);
    const style = this.styles.get("paragraph", prefixed(element, "style-name"));
    const run = { text: this, line: new Line(budget), floating: [] };
    addRuns(element, look === PLAIN ? style : { ...look, ...style }, run);
    blocks.push(paragraph(run.line.take(), this.#place(element, list), budget));
    for (const each of run.floating) await this.render(each, blocks);
  }

  #place(element: Element, list: Listing | undefined): Place {
    const style = this.styles.get("paragraph", prefixed(element, "style-name"));
    const level = (whole(prefixed(element, "outline-level"), MAX_LEVEL) || 1) - 1;
    const outline = element.name === "h" ? level : style.isTitle ? 0 : undefined;
    if (list) {
      const { item, counter, depth, schemes } = list;
      list.item = undefined;
      const name = list.style ?? style.list;
      const levels = this.styles.list(name) ??
        (element.name === "h" ? this.styles.outline : BULLETS);
      if (!item) return { outline, depth };
      const { format, template, start } = levels[depth] ?? {};
      const scheme = `${format} ${template}`;
      const restart = item.restart ??
        (this.listsRunOn && schemes[depth] !== scheme ? start : undefined);
      schemes[depth] = scheme;
      return { outline, depth, label: counter.next(levels, depth, restart) };
    }
    this.#adjacent = undefined;
    const isNumbered = element.name === "h" && style.list !== "" &&
      !isTrue(prefixed(element, "is-list-header"));
    if (!isNumbered) return { outline };
    const restart = whole(prefixed(element, "start-value"));
    return { outline, label: this.#headings.next(this.styles.outline, level, restart) };
  }

  #listing(element: Element, outer: Listing | undefined): Listing {
    const style = prefixed(element, "style-name") ?? outer?.style;
    if (outer) {
      return { ...outer, style, depth: Math.min(outer.depth + 1, MAX_LEVEL) };
    }
    if (this.listsRunOn && this.#adjacent) return { ...this.#adjacent, style };
    const continued = prefixed(element, "continue-list");
    const earlier = continued !== undefined
      ? `id ${continued}`
      : isTrue(prefixed(element, "continue-numbering")) && `style ${style}`;
    const counter = this.#counters.get(earlier || "") ?? new Counter();
    this.#counters.set(`style ${style}`, counter).set(`id ${prefixed(element, "id")}`, counter);
    return this.#adjacent = { style, counter, depth: 0, schemes: [] };
  }

  async #note(element: Element): Promise<void> {
    const blocks = await this.contents(child(element, "note-body") ?? element);
    this.notes.add(noteKind(element), { id: element, blocks, author: authorOf(element) });
  }
}
