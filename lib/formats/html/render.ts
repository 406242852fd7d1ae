import { scripted } from "../scripted.ts";
import { ListCounter, type ListSettings } from "./lists.ts";
import { BLOCK, type Element, findAll, type Node, textOf } from "./tree.ts";
import { drawn } from "./visible.ts";
import { Budget, type Mark, Writer } from "./writer.ts";

interface Context {
  out: Writer;
  base: string | undefined;
  budget: Budget;
  list?: ListCounter;
  /** Set in a table cell, which must fit on one line. */
  cell?: boolean;
}

const STRONG: Mark = { open: "**", close: "**" };
const EMPHASIS: Mark = { open: "*", close: "*" };
const STRUCK: Mark = { open: "~~", close: "~~" };
const EMPTY_ALT =
  /^(|.*\.(jpe?g|png|gif|webp|svg|avif)|(image|img|photo|picture|icon|logo|avatar|thumbnail|dsc)[\s\d_-]*|\w+([_-]\w+){2,})$/i;
// Spans are ignored past this column, so a row's padding is bounded whatever the page asks for.
const MAX_SPANNED_COLUMNS = 32;

/** Renders a tree as GitHub-flavoured Markdown, resolving links against `base`. */
export function render(root: Element, base?: URL): string {
  const budget = new Budget();
  const out = new Writer(budget);
  writeChildren(root, { out, budget, base: base?.href });
  return out.finish();
}

function writeChildren(element: Element, context: Context): void {
  for (const child of element.children) write(child, context);
}

function write(node: Node, context: Context): void {
  if (typeof node === "string") return context.out.text(node);
  const lines = node.style?.get("text-decoration-line") ?? node.style?.get("text-decoration");
  if (!lines?.value.includes("line-through")) return writeElement(node, context);
  context.out.marked(STRUCK, () => writeElement(node, context));
}

function writeElement(node: Element, context: Context): void {
  const { out } = context;
  const { name } = node;
  const children = (): void => writeChildren(node, context);
  if (name === "br") return out.newline();
  if (name === "a") return writeLink(node, context);
  if (name === "img") return writeImage(node, context);
  if (name === "b" || name === "strong") return out.marked(STRONG, children);
  if (name === "i" || name === "em") return out.marked(EMPHASIS, children);
  if (/^(s|del|strike)$/.test(name)) return out.marked(STRUCK, children);
  if (/^(code|kbd|samp|tt)$/.test(name)) return writeCode(node, context);
  // Without a sign, 2<sup>31</sup> would read as 231.
  if (name === "sup" && node.children.every((child) => typeof child === "string")) {
    return out.marked({ open: "^", close: "" }, children);
  }
  // What is longer than an index is small print.
  const index = name === "sub" && node.children.length === 1 && node.children[0];
  if (typeof index === "string" && /^\S{1,16}$/.test(index)) {
    return out.text(scripted(index, { script: "lowered" }));
  }
  if (!BLOCK.has(name)) return children();
  if (name === "li") return writeItem(node, context);
  if (name === "ul" || name === "ol") return writeList(node, context);
  out.break(2);
  if (name === "pre" || name === "xmp") writePre(node, context);
  else if (name === "table") writeTable(node, context);
  else if (name === "hr") out.verbatim("---");
  else if (name === "blockquote") out.indented("> ", children);
  else if (/^h\d$/.test(name) && !context.cell) out.heading(Number(name[1]), children);
  else children();
  out.break(2);
}

function target(reference: string | undefined, { base, budget }: Context): string | undefined {
  if (reference === undefined) return undefined;
  // The base is parsed again for each link, even for one that comes out short.
  budget.spend(base?.length ?? 0);
  const url = URL.parse(reference, base);
  if (!url || !/^(https?|ftp|mailto|tel):$/.test(url.protocol)) return undefined;
  const href = url.href.replaceAll(" ", "%20");
  const balanced = !/[()]/.test(href.replace(/\([^()]*\)/g, ""));
  return balanced ? href : href.replaceAll("(", "%28").replaceAll(")", "%29");
}

function writeLink(link: Element, context: Context): void {
  const reference = link.attributes.get("href");
  const [only, second] = link.children;
  const sign = typeof only === "string" && !second && /^[#¶§🔗]$/u.test(only.trim());
  if (sign && reference?.includes("#")) return; // A heading's permalink.
  const href = target(reference, context);
  if (href === undefined) return writeChildren(link, context);
  context.out.marked({ open: "[", close: `](${href})` }, () => writeChildren(link, context));
}

/** An image is given by its description, if that says more than a file's name or "image" would. */
function writeImage({ attributes }: Element, { out }: Context): void {
  const alt = drawn(attributes.get("alt") ?? "").replace(/\s+/g, " ").trim();
  if (!EMPTY_ALT.test(alt)) out.inline(/[\p{L}\p{N}]/u.test(alt) ? `![${alt}]` : alt);
}

/** A run of backticks that is longer than any in the code. */
function ticks(code: string, least: number): string {
  let length = least;
  for (const [run] of code.matchAll(/`+/g)) length = Math.max(length, run.length + 1);
  return "`".repeat(length);
}

function writeCodeSpan(text: string, out: Writer): void {
  const code = text.replace(/\s+/g, " ").trim();
  const fence = ticks(code, 1);
  const pad = fence.length > 1 ? " " : "";
  if (/^\s/.test(text)) out.text(" ");
  if (code) out.inline(fence + pad + code + pad + fence);
  if (/\s$/.test(text)) out.text(" ");
}

function writeCode(code: Element, context: Context): void {
  const inner = code.children.filter((child) => typeof child !== "string");
  if (inner.some(({ name }) => name === "pre")) return writeChildren(code, context);
  // Markdown has no link inside code, so a link that fills the code goes around it.
  const filled = code.children.length === 1 && inner[0]?.name === "a";
  const href = filled ? target(inner[0]!.attributes.get("href"), context) : undefined;
  const span = (): void => writeCodeSpan(textOf(code), context.out);
  if (href === undefined) span();
  else context.out.marked({ open: "[", close: `](${href})` }, span);
}

/** Leaves out the label and the links that a site puts around the code in a `<pre>`. */
function codeIn(pre: Element): Element {
  const parts = pre.children.filter((child) => typeof child !== "string" || child.trim() !== "");
  const holdsCode = (part: Node): part is Element =>
    typeof part !== "string" && (part.name === "code" || parts.length < 4 && isAllCode(part));
  const isTrimming = (part: Node): boolean =>
    typeof part !== "string" && (part.name === "a" || BLOCK.has(part.name)) &&
    textOf(part).trim().length < 30;
  const code = parts.find(holdsCode);
  return code && parts.every((part) => part === code || isTrimming(part)) ? code : pre;
}

function isAllCode({ children: [only, second] }: Element): boolean {
  return typeof only === "object" && only.name === "code" && !second;
}

function writePre(pre: Element, { out, cell }: Context): void {
  const code = textOf(codeIn(pre)).replace(/^\n+/, "").trimEnd();
  if (code === "") return;
  if (cell) {
    for (const [line] of code.matchAll(/.+/g)) {
      writeCodeSpan(line, out);
      out.break(1);
    }
    return;
  }
  const classes = [pre, ...findAll(pre, ({ name }) => name === "code")]
    .map(({ attributes }) => attributes.get("class")).join(" ");
  const language = /\blang(?:uage)?-([\w+#-]{1,20})/.exec(classes)?.[1] ?? "";
  const fence = ticks(code, 3);
  out.verbatim(`${fence}${language}\n${code}\n${fence}`);
}

function settingsOf({ attributes, style }: Element): ListSettings {
  const kind = (style?.get("list-style-type") ?? style?.get("list-style"))?.value;
  const [type, start, value, reversed] = ["type", "start", "value", "reversed"]
    .map((name) => attributes.get(name));
  // A page that turns the numbers off mostly draws them again with a counter.
  return { type, start, value, reversed, style: kind?.replace("none", "") };
}

function writeList(element: Element, context: Context): void {
  const { name, children } = element;
  const { length } = children.filter((child) => typeof child !== "string" && child.name === "li");
  const inner = { ...context, list: new ListCounter({ name, length }, settingsOf(element)) };
  const gap = context.list ? 1 : 2;
  context.out.break(gap);
  for (const child of element.children) {
    // A sublist is often written beside its item instead of inside it.
    if (typeof child === "string" || !/^[ou]l$/.test(child.name)) write(child, inner);
    else context.out.indented(element.name === "ol" ? "   " : "  ", () => write(child, inner));
  }
  context.out.break(gap);
}

function writeItem(item: Element, context: Context): void {
  const { out, list } = context;
  out.break(1);
  const marker = `${list?.next(settingsOf(item)) ?? "-"} `;
  out.indented(marker, () => writeChildren(item, context));
  out.break(1);
}

function has(element: Element, names: RegExp): boolean {
  return findAll(element, ({ name }) => names.test(name)).length > 0;
}

/** Whether a table arranges the page, so that its cells are better read one after another. */
function isLayout(table: Element): boolean {
  return /presentation|none/.test(table.attributes.get("role") ?? "") || has(table, /^table$/) ||
    (!has(table, /^th$/) && has(table, /^(pre|h[1-6])$/));
}

function writeTable(table: Element, context: Context): void {
  if (isLayout(table)) return writeChildren(table, context);
  const rows = findAll(table, ({ name }) => name === "tr")
    .map((row) => findAll(row, ({ name }) => name === "td" || name === "th"));
  const headed = rows[0]?.at(-1)?.name === "th";
  const narrow = rows.every((row) => row.length < 2);
  // A cell cannot keep the lines of code, and one column has no alignment to lose.
  const plain = headed ? narrow && has(table, /^pre$/) : narrow || rows.length < 2;
  if (plain) return writeChildren(table, context);
  writeOutsideCells(table, context);
  const grid = layOut(rows, context);
  const width = grid.reduce((widest, row) => Math.max(widest, row.length), 0);
  // A header is required, and a row of data must not be made to look like one.
  const header = headed ? grid.shift()! : [];
  const lines = [Array.from({ length: width }, (_, column) => header[column] ?? "")]
    .concat([Array<string>(width).fill("---")], grid.filter((row) => row.some(Boolean)));
  context.out.verbatim(lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n"));
}

/** Writes a table's caption and any stray content, which browsers show above the table. */
function writeOutsideCells(parent: Element, context: Context): void {
  for (const child of parent.children) {
    if (typeof child === "string" || child.name === "caption") write(child, context);
    else if (child.name !== "td" && child.name !== "th") writeOutsideCells(child, context);
  }
}

/** Renders cells, with blanks where another cell spans, so that columns stay aligned. */
function layOut(rows: Element[][], context: Context): string[][] {
  const freeFromRow: number[] = [];
  return rows.map((cells, row) => {
    const line: string[] = [];
    for (const cell of cells) {
      while ((freeFromRow[line.length] ?? 0) > row) line.push("");
      const span = (name: string): number => parseInt(cell.attributes.get(name) ?? "") || 1;
      const start = line.length;
      const end = Math.min(start + span("colspan"), MAX_SPANNED_COLUMNS);
      const out = new Writer(context.budget);
      writeChildren(cell, { out, base: context.base, budget: context.budget, cell: true });
      line.push(out.finish().replace(/\n+/g, "<br>").replaceAll("|", "\\|"));
      while (line.length < end) line.push("");
      for (let column = start; column < end; column++) freeFromRow[column] = row + span("rowspan");
    }
    return line;
  });
}
