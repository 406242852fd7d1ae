/**
 * The groups of RTF that are not a flow of text. Each is first gathered as an element: it is named
 * by its first control word, and all its control words are its attributes.
 */

import { CHARSET_PAGES } from "../binary/code_page.ts";
import { shapeMark } from "../binary/office_art.ts";
import { codedLevel, Counter, type Level, MAX_LEVEL } from "../markup/numbering.ts";
import { officeMath } from "../markup/office_math.ts";
import { checkBox, objectMark } from "../markup/marks.ts";
import { type Formatting, type List, resolveStyles, type Style } from "../flow/formatting.ts";
import { child, type Element, find, newElement, textOf, whole } from "../xml.ts";

export interface Font {
  name: string;
  page?: number;
}

/** What the header of a file defines. */
export class Definitions {
  readonly fonts: Map<number, Font> = new Map();
  readonly lists: Map<number, List> = new Map();
  styles: Map<number, Formatting> = new Map();
  readonly #shapes = new Map<string, Omit<List, "restarts">>();

  /** Takes a font, or one of the tables of styles and lists. */
  add(element: Element): void {
    const { name, attributes } = element;
    if (name === "stylesheet") this.#addStyles(element);
    else if (name === "listtable") {
      for (const list of find(element, "list")) {
        const levels = find(list, "listlevel").map((level) => this.#level(level));
        this.#shapes.set(list.attributes.listid, { levels, counter: new Counter() });
      }
    } else if (name === "listoverridetable") {
      for (const list of find(element, "listoverride")) this.#addList(list);
    } else if ("f" in attributes) {
      const page = whole(attributes.cpg) ?? CHARSET_PAGES[whole(attributes.fcharset) ?? 1];
      this.fonts.set(Number(attributes.f), { name: element.text.split(";")[0].trim(), page });
    }
  }

  #addStyles({ children }: Element): void {
    const styles = new Map<number, Style<number>>();
    for (const { attributes: { s, sbasedon, outlinelevel }, text } of children) {
      if (s === undefined) continue;
      const [name, own] = [text.split(";")[0].trim(), { outline: whole(outlinelevel, 9) }];
      styles.set(Number(s), { name, basedOn: whole(sbasedon), own });
    }
    this.styles = resolveStyles(styles);
  }

  #addList(element: Element): void {
    const shape = this.#shapes.get(element.attributes.listid);
    if (!shape) return;
    const levels = shape.levels.slice(0, MAX_LEVEL + 1);
    const restarts = new Set<number>();
    for (const [depth, override] of find(element, "lfolevel").slice(0, MAX_LEVEL + 1).entries()) {
      const replacement = child(override, "listlevel");
      const level = levels[depth] = replacement ? this.#level(replacement) : levels[depth];
      if (!level || !("listoverridestartat" in override.attributes)) continue;
      levels[depth] = { ...level, start: whole(override.attributes.levelstartat) ?? level.start };
      restarts.add(depth);
    }
    this.lists.set(Number(element.attributes.ls), { ...shape, levels, restarts });
  }

  #level(element: Element): Level {
    const { levelnfc, levelnfcn, levelstartat, levellegal, f } = element.attributes;
    // The first character is the length of the rest.
    const text = textOf(child(element, "leveltext"));
    return {
      ...codedLevel(whole(levelnfc ?? levelnfcn) ?? 0, text.slice(1, 1 + text.charCodeAt(0))),
      font: this.fonts.get(Number(f))?.name,
      start: whole(levelstartat) ?? 1,
      legal: levellegal === "1",
    };
  }
}

/** The properties of a shape or a picture that are in an element, by name. */
export function shapeProperties(element: Element): [name: string, value: string][] {
  return (element.name === "sp" ? [element] : find(element, "sp"))
    .map((each) => [textOf(child(each, "sn")).trim(), textOf(child(each, "sv"))]);
}

/** What stands in the text for a shape, a picture or an object with these properties. */
export function markOf(properties: Map<string, string>): string {
  if (properties.has("objclass")) return objectMark("Embedded object", properties.get("objclass"));
  const [alt, words] = [properties.get("wzDescription"), properties.get("gtextUNICODE")];
  return shapeMark({ isPicture: properties.has("pib"), alt, words });
}

/** What a check box or a drop-down list is set to. */
export function formChoice(element: Element): string | undefined {
  const { fftype, ffres = "25", ffdefres = "0" } =
    (find(element, "fftype")[0] ?? element).attributes;
  // 25 stands for the default.
  const chosen = Number(ffres === "25" ? ffdefres : ffres);
  if (fftype === "1") return checkBox(chosen === 1);
  return fftype === "2" ? find(element, "ffl")[chosen]?.text : undefined;
}

/** An equation has the elements that it has in DOCX, each with an "m" before its name. */
export function mathText(element: Element): string {
  function converted({ name, children, text }: Element): Element {
    const bare = name.replace(/^m/, "");
    const words = { ...newElement("t"), text };
    return {
      ...newElement(bare, { "m:val": text.trim() }),
      children: [words, ...children.map(converted)],
    };
  }
  return find(element, "moMath").map((each) => officeMath(converted(each))).join("\n");
}
