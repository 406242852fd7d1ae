/** The text of a shape on a slide, with the bullets and numbers that it has or inherits. */

import type { Host } from "../drawing.ts";
import { Line, type Look, scriptAt } from "../markup/line.ts";
import { BULLET } from "../markup/marks.ts";
import { MAX_LEVEL } from "../markup/numbering.ts";
import { numeral } from "../../numerals.ts";
import { officeMath } from "../markup/office_math.ts";
import { inFont } from "../markup/symbols.ts";
import { joined } from "../markup/table.ts";
import { linkOf } from "../office_package.ts";
import { child, type Element, find, whole } from "../xml.ts";
import { type Layout, placeholderOf } from "./pptx_layouts.ts";

export interface Slide extends Host {
  layout?: Layout;
}

const FORMATS: [RegExp, string][] = [
  [/^alphaLc/, "lowerLetter"],
  [/^alphaUc/, "upperLetter"],
  [/^romanLc/, "lowerRoman"],
  [/^romanUc/, "upperRoman"],
  [/^circleNum/, "decimalEnclosedCircle"],
  [/^ea1(Ch|Jpn)/, "chineseCounting"],
  [/^hebrew2/, "hebrew2"],
  [/^arabic1/, "arabicAlpha"],
];
const TEMPLATES: [RegExp, string][] = [
  [/ParenBoth$/, "(#)"],
  [/ParenR$/, "#)"],
  [/Period$/, "#."],
  [/Minus$/, "#-"],
];

/** The paragraphs of a shape or a cell. */
export function bodyText(shape: Element, slide: Slide): string {
  const styles = listStyles(shape, slide);
  const counts: ({ scheme: string; number: number } | undefined)[] = [];
  return joined(
    find(shape, "p").map((paragraph) => {
      const text = runsText(paragraph, slide);
      if (text.trim() === "") return "";
      const own = child(paragraph, "pPr");
      const depth = whole(own?.attributes.lvl, MAX_LEVEL) ?? 0;
      const bullet = [own, ...styles.map((style) => child(style, `lvl${depth + 1}pPr`))]
        .flatMap((properties) => find(properties, "buNone", "buChar", "buBlip", "buAutoNum"))[0];
      // A run of numbers goes on past deeper paragraphs only.
      const [previous] = counts.splice(depth);
      let label = bullet && bullet.name !== "buNone" ? BULLET : "";
      if (bullet?.name === "buAutoNum") {
        const { type = "", startAt = "1" } = bullet.attributes;
        const scheme = `${type} ${startAt}`;
        const number = previous?.scheme === scheme ? previous.number + 1 : whole(startAt)!;
        counts[depth] = { scheme, number };
        const pick = (table: [RegExp, string][]): string | undefined =>
          table.find(([pattern]) => pattern.test(type))?.[1];
        label = (pick(TEMPLATES) ?? "#").replace("#", numeral(number, pick(FORMATS) ?? "decimal"));
      }
      return slide.office.budget.text("  ".repeat(depth) + (label && `${label} `)) + text;
    }),
  );
}

/** From the one that counts most. */
function listStyles(shape: Element, { layout }: Slide): (Element | undefined)[] {
  const own = child(shape, "txBody", "lstStyle");
  const placeholder = placeholderOf(shape);
  if (!placeholder || !/^(body|obj)$/.test(placeholder.type ?? "obj")) return [own];
  const { styles, master } = layout ?? {};
  const laidOut = styles?.get(placeholder.idx ?? "") ?? styles?.get(placeholder.type ?? "");
  return [own, laidOut, master?.styles.get("body"), master?.body];
}

function runsText(paragraph: Element, { office, relations }: Slide): string {
  const line = new Line(office.budget);
  for (const run of find(paragraph, "r", "fld", "br", "oMath")) {
    if (run.name === "br") line.add("\n");
    else if (run.name === "oMath") line.add(officeMath(run));
    else {
      const properties = child(run, "rPr");
      const { strike = "noStrike", baseline = "0" } = properties?.attributes ?? {};
      const url = linkOf(child(properties, "hlinkClick"), relations);
      const look: Look = {
        struck: strike !== "noStrike",
        script: scriptAt(parseFloat(baseline)),
        // Links without a scheme jump to another slide.
        link: url?.includes(":") ? url : undefined,
      };
      const [font, symbolFont] = ["latin", "sym"].map((name) =>
        child(properties, name)?.attributes.typeface
      );
      const text = (child(run, "t")?.text ?? "")
        .replace(/[\uf020-\uf0ff]+/g, (signs) => inFont(signs, symbolFont));
      line.add(text === child(run, "t")?.text ? inFont(text, font) : text, look);
    }
  }
  return line.take().trimEnd();
}
