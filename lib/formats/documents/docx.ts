import { type Budget, damaged } from "./budget.ts";
import {
  child,
  type Element,
  find,
  linkOf,
  type OfficePackage,
  prefixed,
  type Relations,
} from "./office_package.ts";

/** Where a paragraph stands in the outline and in a list, as it or its style says. */
interface Role {
  outline?: number;
  list?: string;
  depth?: number;
}

/** A level of a list. A bulleted level has no start. */
interface Level {
  start?: number;
  next?: number;
}

/** What rendering needs to know about the document and the part being read. */
interface Context {
  budget: Budget;
  relations: Relations;
  styles: Map<string | undefined, Role>;
  lists: Map<string | undefined, Level[]>;
}

/** Word allows no wider table. */
const MAX_COLUMNS = 63;

/** Renders a Word document as Markdown blocks: the body, then notes, headers and footers. */
export async function docxBlocks(office: OfficePackage, budget: Budget): Promise<string[]> {
  const main = await office.mainPart();
  const relations = await office.relations(main);
  const context: Context = {
    budget,
    relations,
    styles: readStyles(await office.related(relations, "styles")),
    lists: readLists(await office.related(relations, "numbering")),
  };
  const blocks: string[] = [];
  const root = await office.read(main, {
    within: "body",
    visit: (element) => render(element, context, blocks),
  });
  if (root.name !== "document") throw damaged("the archive holds no Word document");

  // Sections tend to repeat their headers and footers.
  const extras = new Set<string>();
  for (const kind of ["footnote", "endnote", "comment", "header", "footer"]) {
    for (const { type, target } of relations.values()) {
      if (type !== kind && type !== `${kind}s`) continue;
      const part = await office.read(target);
      const inner = { ...context, relations: await office.relations(target) };
      for (const item of type === kind ? [part] : part.children) {
        const text = (await contents(item, inner)).trim();
        const label = type === kind ? `[Page ${kind}]` : noteMark(kind, item);
        if (text) extras.add(`${budget.text(label)}: ${text}`);
      }
    }
  }
  return [...blocks, ...extras];
}

async function render(element: Element, context: Context, blocks: string[]): Promise<void> {
  if (isDeleted(element)) return;
  if (element.name === "tbl") blocks.push(await table(element, context));
  else if (element.name === "p") {
    const boxes: Element[] = [];
    // A page break often opens a paragraph, and would part a heading from its marker.
    const text = inline(element, context, boxes).replace(/^\n+/, "").trimEnd();
    if (text) blocks.push(context.budget.text(marker(element, context)) + text);
    for (const box of boxes) await render(box, context, blocks);
  } else for (const each of element.children) await render(each, context, blocks);
}

async function contents(element: Element, context: Context): Promise<string> {
  const blocks: string[] = [];
  await render(element, context, blocks);
  return blocks.join("\n");
}

async function table(element: Element, context: Context): Promise<string> {
  const rows: string[][] = [];
  for (const row of find(element, "tr")) {
    if (child(row, "trPr", "del")) continue;
    const cells: string[] = [];
    let column = setting(child(row, "trPr", "gridBefore"), MAX_COLUMNS) ?? 0;
    for (const cell of find(row, "tc")) {
      cells[column] = await contents(cell, context);
      column += setting(child(cell, "tcPr", "gridSpan"), MAX_COLUMNS) || 1;
    }
    rows.push(cells);
  }
  return context.budget.table(rows);
}

/** The text within a paragraph. Text boxes met on the way are added to `boxes`. */
function inline(element: Element, context: Context, boxes: Element[]): string {
  const { budget } = context;
  if (isDeleted(element) || element.name === "pPr") return "";
  switch (element.name) {
    case "t":
      return budget.text(element.text);
    case "tab":
    case "ptab":
      return "\t";
    case "br":
    case "cr":
      return "\n";
    case "noBreakHyphen":
      return "-";
    case "footnoteReference":
    case "endnoteReference":
    case "commentReference":
      return budget.text(noteMark(element.name.replace("Reference", ""), element));
    case "txbxContent":
      boxes.push(element);
      return "";
  }
  let text = "";
  // A link may also be a field: its code, then its text, in sibling runs between field marks.
  const fields: { code: string; before: string }[] = [];
  for (const each of element.children) {
    const mark = prefixed(child(each, "fldChar"), "fldCharType");
    if (mark === "begin") {
      fields.push({ code: "", before: text });
      text = "";
    }
    if (fields.length > 0) fields[fields.length - 1].code += child(each, "instrText")?.text ?? "";
    text += inline(each, context, boxes);
    const field = mark === "end" ? fields.pop() : undefined;
    if (field) text = field.before + link(text, fieldUrl(field.code), budget);
  }
  text = fields.map((field) => field.before).join("") + text;
  if (element.name === "fldSimple") return link(text, fieldUrl(prefixed(element, "instr")), budget);
  if (element.name === "hyperlink") return link(text, linkOf(element, context.relations), budget);
  return text;
}

function link(text: string, url: string | undefined, budget: Budget): string {
  return text && url && url !== text ? `[${text}](${budget.text(url)})` : text;
}

function fieldUrl(code = ""): string | undefined {
  return /^\s*HYPERLINK\s+"([^"]+)"/.exec(code)?.[1];
}

function noteMark(kind: string, element: Element): string {
  return `[^${kind === "footnote" ? "" : `${kind}-`}${prefixed(element, "id") ?? ""}]`;
}

function isDeleted(element: Element): boolean {
  return element.name === "del" || element.name === "moveFrom";
}

/** What opens a heading or a list item. Numbered lists advance by one. */
function marker(paragraph: Element, context: Context): string {
  const properties = child(paragraph, "pPr");
  const style = context.styles.get(prefixed(child(properties, "pStyle"), "val"));
  const { outline = 9, list, depth = 0 } = roleOf(properties, style);
  const levels = context.lists.get(list) ?? [];
  const level = levels[depth];
  let number = "";
  if (level) {
    for (const deeper of levels.slice(depth + 1)) if (deeper) deeper.next = deeper.start;
    if (level.next !== undefined) number = `${level.next++}. `;
  }
  // Outline level 9 is body text.
  if (outline < 9) return `${"#".repeat(Math.min(outline + 1, 6))} ${number}`;
  return level ? "   ".repeat(depth) + (number || "- ") : "";
}

function roleOf(properties: Element | undefined, inherited: Role = {}): Role {
  return {
    outline: setting(child(properties, "outlineLvl"), 9) ?? inherited.outline,
    list: prefixed(child(properties, "numPr", "numId"), "val") ?? inherited.list,
    depth: setting(child(properties, "numPr", "ilvl"), 8) ?? inherited.depth,
  };
}

function readStyles(root: Element | undefined): Context["styles"] {
  const byId = new Map(find(root, "style").map((style) => [prefixed(style, "styleId"), style]));
  const roles: Context["styles"] = new Map();
  const resolve = (id: string | undefined, hops: number): Role | undefined => {
    const style = byId.get(id);
    // Styles can be based on each other in a circle.
    if (id === undefined || !style || roles.has(id) || hops > 32) return roles.get(id);
    const base = resolve(prefixed(child(style, "basedOn"), "val"), hops + 1);
    // Ids are translated, but the names of built-in styles are always English.
    const name = /^(?:title|heading ([1-9]))$/i.exec(prefixed(child(style, "name"), "val") ?? "");
    const inherited = name ? { ...base, outline: Number(name[1] ?? 1) - 1 } : base;
    return roles.set(id, roleOf(child(style, "pPr"), inherited)).get(id);
  };
  for (const id of byId.keys()) resolve(id, 0);
  return roles;
}

function readLists(root: Element | undefined): Context["lists"] {
  const shapes: Context["lists"] = new Map();
  for (const shape of find(root, "abstractNum")) {
    const levels: Level[] = [];
    for (const level of find(shape, "lvl")) {
      const format = prefixed(child(level, "numFmt"), "val");
      const start = format === "bullet" ? undefined : setting(child(level, "start"), 1e9) ?? 1;
      if (format !== "none") levels[depthOf(level)] = { start, next: start };
    }
    shapes.set(prefixed(shape, "abstractNumId"), levels);
  }
  const lists: Context["lists"] = new Map();
  for (const list of find(root, "num")) {
    // Lists of one shape count on from each other, unless one sets its own start.
    const levels = [...shapes.get(prefixed(child(list, "abstractNumId"), "val")) ?? []];
    for (const override of find(list, "lvlOverride")) {
      const start = setting(child(override, "startOverride"), 1e9);
      if (start !== undefined && levels[depthOf(override)]?.start !== undefined) {
        levels[depthOf(override)] = { start, next: start };
      }
    }
    lists.set(prefixed(list, "numId"), levels);
  }
  return lists;
}

function depthOf(level: Element): number {
  return Math.min(Number(prefixed(level, "ilvl")) >>> 0, 8);
}

/** An element's `w:val` as a whole number from 0 to `max`. */
function setting(element: Element | undefined, max: number): number | undefined {
  const value = prefixed(element, "val");
  return value === undefined ? undefined : Math.min(Number(value) >>> 0, max);
}
