/** The styles of an OpenDocument file, as far as they change what its text means (ODF 1.3, part 3). */

import { layered, type Look, PLAIN, scriptAt } from "../markup/line.ts";
import { type Level, MAX_LEVEL } from "../markup/numbering.ts";
import { child, type Element, find, prefixed, whole } from "../xml.ts";
import { type CellFormat, cellFormat } from "./cell_format.ts";

export interface OpenStyle extends Look {
  font?: string;
  /** The name of the style of its lists, which is empty if it is not to be numbered. */
  list?: string;
  isTitle?: boolean;
  numberFormat?: CellFormat;
}

const MAX_HOPS = 32;
const FORMATS = new Map([
  ["", "none"],
  ["a", "lowerLetter"],
  ["A", "upperLetter"],
  ["i", "lowerRoman"],
  ["I", "upperRoman"],
  ["α", "lowerGreek"],
  ["а", "russianLower"],
  ["А", "russianUpper"],
  ["①", "decimalEnclosedCircle"],
  ["一", "chineseCounting"],
  ["甲", "ideographTraditional"],
  ["ア", "aiueoFullWidth"],
  ["イ", "irohaFullWidth"],
  ["가", "ganada"],
  ["ㄱ", "chosung"],
  ["א", "hebrew2"],
  ["أ", "arabicAlpha"],
  ["01", "decimalZero"],
]);

/** The named styles of a document, and the automatic ones of one of its parts. */
export class Styles {
  /** How headings are numbered. */
  readonly outline: Level[];
  readonly #elements = new Map<string, Element>();
  readonly #styles = new Map<string, OpenStyle>();
  readonly #lists = new Map<string, Level[]>();
  readonly #numberFormats = new Map<string | undefined, Element>();
  /** The size of text whose styles give none. */
  readonly #size: number | undefined;

  constructor(...containers: (Element | undefined)[]) {
    const all = containers.flatMap((container) => container?.children ?? []);
    for (const element of all) {
      const name = prefixed(element, "name") ?? "";
      if (element.name === "list-style") this.#lists.set(name, levelsOf(element));
      if (/^(number|currency|percentage|time|date|boolean|text)-style$/.test(element.name)) {
        this.#numberFormats.set(name, element);
      }
      if (element.name === "default-style" && prefixed(element, "family") === "paragraph") {
        this.#size = ownStyle(element).size;
      }
      if (element.name !== "style") continue;
      this.#elements.set(`${prefixed(element, "family")} ${name}`, element);
    }
    this.outline = levelsOf(all.find(({ name }) => name === "outline-style"));
  }

  /** A style with all that it inherits. Most say nothing, and are one object. */
  get(family: string, name: string | undefined, hops = 0): OpenStyle {
    if (name === undefined) return PLAIN;
    const key = `${family} ${name}`;
    const element = this.#elements.get(key);
    // Styles can be based on each other in a circle.
    if (element && !this.#styles.has(key) && hops < MAX_HOPS) {
      const base = this.get(family, prefixed(element, "parent-style-name"), hops + 1);
      const numberFormat = cellFormat(prefixed(element, "data-style-name"), this.#numberFormats);
      const style = layered(base, { ...ownStyle(element), numberFormat });
      if (family === "paragraph" && this.#size) style.size ??= this.#size;
      this.#styles.set(key, Object.keys(style).length > 0 ? style : PLAIN);
    }
    return this.#styles.get(key) ?? PLAIN;
  }

  list(name: string | undefined): Level[] | undefined {
    return this.#lists.get(name ?? "");
  }
}

function ownStyle(element: Element): OpenStyle {
  const text = child(element, "text-properties");
  const font = prefixed(text, "font-name");
  // Either of the two is enough to draw the line, or to take it away.
  const strike = ["style", "type"].flatMap((of) => prefixed(text, `text-line-through-${of}`) ?? []);
  const size = prefixed(text, "font-size");
  const display = prefixed(text ?? child(element, "table-properties"), "display") ??
    prefixed(child(element, "drawing-page-properties"), "visibility");
  return {
    struck: strike.length === 0 ? undefined : !strike.includes("none"),
    ...positionOf(prefixed(text, "text-position")),
    size: size?.endsWith("pt") ? parseFloat(size) : undefined,
    hidden: display === undefined ? undefined : /^(none|false|hidden)$/.test(display),
    // A font that is declared twice gets a number.
    font: font?.replace(/(?<=[a-z])\d$/, "") ?? prefixed(text, "font-family")?.replaceAll("'", ""),
    list: prefixed(element, "list-style-name"),
    isTitle: prefixed(element, "name") === "Title" || undefined,
  };
}

/** Such as `-8% 80%`: how far text is moved up, and its size. A slight move alone is layout. */
function positionOf(position: string | undefined): Look {
  if (position === undefined) return PLAIN;
  const [move, scale = "100%"] = position.trim().split(/\s+/, 2);
  const offset = move === "super" ? 33 : move === "sub" ? -33 : parseFloat(move) || 0;
  return {
    offset,
    script: scriptAt(parseFloat(scale) < 100 || Math.abs(offset) >= 10 ? offset : 0),
  };
}

function levelsOf(style: Element | undefined): Level[] {
  const levels: Level[] = [];
  const kinds = ["number", "bullet", "image"].map((kind) => `list-level-style-${kind}`);
  for (const element of find(style, "outline-level-style", ...kinds)) {
    const get = (name: string): string => prefixed(element, name) ?? "";
    const number = whole(get("level"), MAX_LEVEL + 1) || 1;
    const shown = Math.min(whole(get("display-levels")) || 1, number);
    const places = Array.from({ length: shown }, (_, index) => number - shown + index + 1)
      .filter((place) => place === number || levels[place - 1]?.format !== "none");
    const isBullet = /bullet|image/.test(element.name);
    levels[number - 1] = {
      format: isBullet ? "bullet" : FORMATS.get(get("num-format").split(",")[0]) ?? "decimal",
      template: isBullet
        ? get("bullet-char")
        : get("num-prefix") + places.map((place) => `%${place}`).join(".") + get("num-suffix"),
      font: prefixed(child(element, "text-properties"), "font-name"),
      start: whole(prefixed(element, "start-value")) ?? 1,
    };
  }
  return levels;
}
