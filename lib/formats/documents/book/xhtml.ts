/**
 * XHTML with the marks of the other documents. A web page is cut down to its article, and what it
 * hides is dropped; here nothing is, since the reader of a document expects all of it.
 */

import type { Budget } from "../budget.ts";
import { Line, PLAIN } from "../markup/line.ts";
import { paragraph } from "../markup/marks.ts";
import { type Cell, joined, table } from "../markup/table.ts";
import { child, type Element, find, TEXT, textOf, whole } from "../xml.ts";
import { BLOCK, type Context, labelOf, within } from "./context.ts";
import { namesOf, styleOf, StyleSheet } from "./css.ts";
import { inlineObject } from "./objects.ts";

const UNSHOWN = /^(head|title|script|style|template|rp)$/;
const BRACKETS = new Map([["q", "“”"], ["rt", "()"]]);
const MAX_SHEETS = 32;

/** `linked` are the style sheets that the page links to. */
export function xhtmlBlocks(
  root: Element,
  budget: Budget,
  linked: StyleSheet[] = [],
): Promise<string[]> {
  const own = new StyleSheet(find(root, "style").map(textOf).join("\n"));
  return new Page([...linked.slice(0, MAX_SHEETS), own], budget).blocks(root, { look: PLAIN });
}

class Page {
  readonly #sheets: StyleSheet[];
  readonly #budget: Budget;
  readonly #line: Line;
  /** The names of the open elements. */
  readonly #path: string[][] = [];
  #blocks: string[] = [];
  /** The label of a list's item, until its first paragraph takes it. */
  #label: string | undefined;
  #isAfterSpace = true;

  constructor(sheets: StyleSheet[], budget: Budget) {
    this.#sheets = sheets;
    this.#budget = budget;
    this.#line = new Line(budget);
  }

  /** The blocks of an element, apart from those around it. */
  blocks(element: Element, context: Context): Promise<string[]> {
    return this.#apart(context, () => this.#element(element, context));
  }

  async #apart(context: Context, write: () => Promise<void>): Promise<string[]> {
    const outer = this.#blocks;
    const blocks = this.#blocks = [];
    await write();
    this.#endParagraph(context);
    this.#blocks = outer;
    return blocks;
  }

  async #children({ children }: Element, context: Context): Promise<void> {
    for (const each of children) {
      if (each.name === TEXT) this.#text(each.text, context);
      else await this.#element(each, context);
    }
  }

  async #element(element: Element, outer: Context): Promise<void> {
    const { name } = element;
    if (UNSHOWN.test(name)) return;
    await this.#budget.checkpoint();
    this.#path.push(namesOf(element));
    const style = styleOf(element, { sheets: this.#sheets, path: this.#path });
    const context = within(element, style, outer);
    const isBlock = /^(block|list-item|table|flex)/.test(style.display ?? "") ||
      BLOCK.test(name) && style.display !== "inline";
    if (isBlock) this.#endParagraph(outer);
    if (name === "li") this.#label = labelOf(element, style, outer);
    await this.#content(element, context);
    if (isBlock) this.#endParagraph(context);
    else if (BLOCK.test(name)) this.#text(" ", outer);
    if (name === "li") this.#label = undefined;
    this.#path.pop();
  }

  async #content(element: Element, context: Context): Promise<void> {
    const { name } = element;
    const object = inlineObject(element);
    if (object !== undefined) this.#text(object, { look: { ...context.look, script: undefined } });
    else if (name === "br") this.#text("\n", { ...context, keepsSpaces: true });
    else if (name === "hr") this.#blocks.push(this.#budget.text("* * *"));
    else if (name === "table") await this.#table(element, context);
    else if (name === "switch") await this.#children(chosenCase(element), context);
    else if (name === "blockquote" || name === "pre") {
      const text = joined(
        await this.#apart(context, () => this.#children(element, context)),
        "\n\n",
      );
      const marked = name === "pre" ? `\`\`\`\n${text}\n\`\`\`` : text.replace(/^/gm, "> ");
      this.#budget.reserve(marked.length - text.length);
      if (text) this.#blocks.push(marked);
    } else {
      const [open = "", close = ""] = BRACKETS.get(name) ?? "";
      this.#text(open, context);
      await this.#children(element, context);
      this.#text(close, context);
    }
  }

  #text(text: string, { look, keepsSpaces }: Context): void {
    let words = text.replaceAll("\xad", "");
    if (!keepsSpaces) words = words.replace(/[ \t\r\n]{2,}|[\t\r\n]/g, " ");
    if (!keepsSpaces && this.#isAfterSpace && words[0] === " ") words = words.slice(1);
    if (words === "") return;
    this.#line.add(words, look);
    this.#isAfterSpace = words.endsWith(" ") || words.endsWith("\n");
  }

  #endParagraph({ outline, depth, keepsSpaces }: Context): void {
    this.#isAfterSpace = true;
    if (this.#line.isEmpty) return;
    const place = { outline, depth: keepsSpaces ? 0 : depth, label: this.#label };
    const text = paragraph(this.#line.take(), place, this.#budget);
    if (text === "") return;
    this.#blocks.push(text);
    this.#label = undefined;
  }

  async #table(element: Element, context: Context): Promise<void> {
    const rows: Cell[][] = [];
    const inner = { look: context.look };
    const visit = async (parent: Element): Promise<void> => {
      for (const each of parent.children) {
        const { name, attributes } = each;
        if (name === "td" || name === "th") {
          if (rows.length === 0) rows.push([]);
          const text = joined(await this.blocks(each, inner));
          const [columns, height] = [whole(attributes.colspan), whole(attributes.rowspan)];
          rows.at(-1)!.push({ text, columns, rows: height });
        } else if (/^t(r|head|body|foot)$/.test(name)) {
          if (name === "tr") rows.push([]);
          this.#path.push(namesOf(each));
          await visit(each);
          this.#path.pop();
        } // A caption, and whatever else is not in a cell, is shown above the table.
        else await this.#children({ ...parent, children: [each] }, context);
        this.#endParagraph(context);
      }
    };
    await visit(element);
    this.#blocks.push(await table(rows, this.#budget));
  }
}

/** EPUB's `switch` has the same content for several kinds of reader. */
function chosenCase(element: Element): Element {
  return element.children.find((each) => child(each, "math")) ?? child(element, "default") ??
    element;
}
