/** As much of CSS as tells whether an element is drawn, struck out or numbered. */

import { type Element, findAll, textOf } from "./tree.ts";

/** CSS values by property. Where two rules set a property, the higher rank wins. */
export type Style = ReadonlyMap<string, Declared>;

interface Declared {
  value: string;
  rank: number;
}

/** The page's simple rules, and the classes and ids that they mention. */
export interface Sheet {
  rules: Map<string, Map<string, Declared>>;
  names: Set<string>;
  /** By tag, id, classes and inline style, which most elements share with others. */
  known: Map<string, Style>;
}

const DECLARATION =
  /(?:^|;)\s*(display|visibility|opacity|font-size|position|left|right|top|margin-left|margin-top|text-indent|clip|clip-path|width|height|max-height|overflow|animation|animation-name|transition|transform|will-change|list-style|list-style-type|text-decoration|text-decoration-line)\s*:([^;:]*)/g;

const UNSTYLED: Style = new Map();

// A rank is the sum of these and the rule's position, which is less than any of them.
const SPECIFICITY = 1e8;
const INLINE = 1e12;
const IMPORTANT = 1e13;

/** Removes comments and strings, whose braces and semicolons mean nothing. */
function bare(css: string): string {
  return css.replace(/(\\.)|\/\*[^]*?(?:\*\/|$)|"[^"\n]*"|'[^'\n]*'|<!--|-->/g, "$1");
}

function declarations(css: string): Style {
  const style = new Map<string, Declared>();
  for (const [, property, rest] of css.toLowerCase().matchAll(DECLARATION)) {
    const [value = "", flag] = rest.split("!", 2);
    // A value is tested once for each element that it applies to, so it must be short.
    const entry = { value: value.trim().slice(0, 40), rank: flag === undefined ? 0 : IMPORTANT };
    cascade(style, new Map([[property, entry]]));
  }
  return style;
}

function cascade(target: Map<string, Declared>, source: Style | undefined, bonus = 0): void {
  for (const [property, { value, rank }] of source ?? []) {
    if (rank + bonus >= (target.get(property)?.rank ?? 0)) {
      target.set(property, { value, rank: rank + bonus });
    }
  }
}

/** Whether a media query holds on a wide screen. Rules for print or phones must hide nothing. */
function onScreen(query: string): boolean {
  return query.split(",").some((part) =>
    part.replace(/\b(only|screen|all|and)\b|\(\s*min-width[^()]*\)/gi, "").trim() === ""
  );
}

/** Records `.a`, `#a`, `p.a`, `p#a` and `.a.b`, and ignores any other selector. */
function addRule(sheet: Sheet, selector: string, rule: { style: Style; position: number }): void {
  if (selector.length > 200) return;
  const match = /^([a-z\d]*)([.#](?:[\w-]|\\.)+)(\.(?:[\w-]|\\.)+)?$/i.exec(selector);
  if (!match) return;
  const tag = match[1]!.toLowerCase();
  const names = match.slice(2).flatMap((name) => name?.replaceAll("\\", "") ?? []).sort();
  let specificity = tag ? 1 : 0;
  for (const name of names) {
    sheet.names.add(name);
    specificity += name.startsWith("#") ? 100 : 10;
  }
  const key = tag + names.join("");
  if (!sheet.rules.has(key)) sheet.rules.set(key, new Map());
  cascade(sheet.rules.get(key)!, rule.style, specificity * SPECIFICITY + rule.position);
}

const sheets = new WeakMap<Element, Sheet>();

/** A page may be viewed in several ways, and its styles are read once. */
export function sheetOf(page: Element): Sheet {
  if (!sheets.has(page)) sheets.set(page, readSheet(page));
  return sheets.get(page)!;
}

function readSheet(root: Element): Sheet {
  const sheet: Sheet = { rules: new Map(), names: new Set(), known: new Map() };
  let position = 0;
  for (const element of findAll(root, ({ name }) => /^(style|template|noscript)$/.test(name))) {
    if (element.name !== "style" || !onScreen(element.attributes.get("media") ?? "")) continue;
    const blocks: { selectors: string; applies: boolean }[] = [];
    for (const [, text = "", brace] of bare(textOf(element)).matchAll(/([^{}]*)(.?)/g)) {
      if (brace === "{") {
        const selectors = text.slice(text.lastIndexOf(";") + 1).trim();
        const parent = blocks.at(-1);
        const applies = !parent || (parent.applies &&
          (/^@(layer|supports)/.test(parent.selectors) || parent.selectors === "@media"));
        const media = selectors.startsWith("@media") && onScreen(selectors.slice(6));
        blocks.push({ selectors: media ? "@media" : selectors, applies });
        continue;
      }
      const block = blocks.pop();
      if (!block?.applies) continue;
      const rule = { style: declarations(text), position: position++ };
      if (rule.style.size === 0) continue;
      for (const selector of block.selectors.split(",")) addRule(sheet, selector.trim(), rule);
    }
  }
  return sheet;
}

export function styleOf(element: Element, sheet: Sheet): Style {
  const { name, attributes } = element;
  const isNamed = sheet.names.size > 0 && (attributes.has("class") || attributes.has("id"));
  if (!isNamed && !attributes.has("style")) return UNSTYLED;
  const key = [name, attributes.get("id"), attributes.get("class"), attributes.get("style")].join(
    "\0",
  );
  let style = sheet.known.get(key);
  if (!style) sheet.known.set(key, style = computeStyle(element, sheet));
  return style;
}

function computeStyle({ name: tag, attributes }: Element, sheet: Sheet): Style {
  const style = new Map<string, Declared>();
  const classes = attributes.get("class")?.split(/\s+/).map((name) => `.${name}`) ?? [];
  const all = [`#${attributes.get("id") ?? ""}`, ...classes];
  const names = [...new Set(all.filter((name) => sheet.names.has(name)))].sort();
  for (const [index, name] of names.entries()) {
    cascade(style, sheet.rules.get(name));
    if (tag.length < 20) cascade(style, sheet.rules.get(tag + name));
    // Trying every pair would be quadratic in the number of classes.
    for (const other of names.slice(index + 1, 8)) cascade(style, sheet.rules.get(name + other));
  }
  const inline = attributes.get("style");
  if (inline) cascade(style, declarations(bare(inline)), INLINE);
  return style;
}

export function hides(style: Style): boolean {
  const value = (property: string): string => style.get(property)?.value ?? "";
  const number = (property: string): number => parseFloat(value(property));
  const pixels = (property: string): number =>
    number(property) * (/(em|vw|vh)$/.test(value(property)) ? 16 : 1);
  const positioned = /^(absolute|fixed|relative)$/.test(value("position"));
  return value("display") === "none" || number("opacity") < 0.05 ||
    ["text-indent", "margin-left", "margin-top"].some((side) => pixels(side) <= -999) ||
    (positioned && ["left", "right", "top"].some((side) => pixels(side) <= -999)) ||
    (positioned && ["left", "right"].some((side) => pixels(side) >= 5000)) ||
    /^rect\(([01](px)?[ ,]*){4}\)/.test(value("clip")) ||
    /^inset\((50|100)%\)/.test(value("clip-path")) ||
    (value("overflow") === "hidden" &&
      ["width", "height", "max-height"].some((side) => /^(0[a-z]*|1px)$/.test(value(side))));
}
