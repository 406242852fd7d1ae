/** The text within a paragraph of a DOCX file. */

import { altText, hasOwnPart, type Host, plainText } from "../drawing.ts";
import { layered, type Look } from "../markup/line.ts";
import { checkBox, objectMark } from "../markup/marks.ts";
import type { NoteKind, Notes } from "../markup/notes.ts";
import { officeMath } from "../markup/office_math.ts";
import { inFont } from "../markup/symbols.ts";
import { linkOf } from "../office_package.ts";
import { child, type Element, find, prefixed, whole } from "../xml.ts";
import { type Definitions, isOn, runFormatting, valueOf } from "./docx_styles.ts";
import type { FieldLine } from "../flow/fields.ts";
import { type Formatting, lookOf } from "../flow/formatting.ts";

/** What rendering needs to know about the document and the part being read. */
export interface Context extends Host, Definitions {
  notes: Notes;
  line: FieldLine;
  /** Text boxes and charts that were met in a paragraph, and are shown after it. */
  floating: Element[];
}

const CHARACTERS = new Map([
  ["tab", "\t"],
  ["ptab", "\t"],
  ["br", "\n"],
  ["cr", "\n"],
  ["noBreakHyphen", "-"],
]);

/** Whether a tracked change removes an element. Any tracked change is noted. */
export function isRemoved({ name }: Element, { notes }: Context): boolean {
  const removes = name === "del" || name === "moveFrom";
  if (removes || name === "ins" || name === "moveTo") notes.hasChanges = true;
  return removes;
}

/** Adds the text of an element to the line. */
export function addRuns(element: Element, format: Formatting, context: Context): void {
  const { line } = context;
  const { name } = element;
  const addChildren = (inner = format): void => {
    for (const each of element.children) addRuns(each, inner, context);
  };
  switch (name) {
    case "r": {
      const properties = child(element, "rPr");
      if (!properties) return addChildren();
      const style = context.styles.get(valueOf(properties, "rStyle") ?? " ");
      return addChildren(
        layered(style ? layered(format, style) : format, runFormatting(properties)),
      );
    }
    case "t":
      return void line.add(inFont(element.text, format.font), lookOf(format));
    case "instrText":
      return void (line.isInCode && line.add(element.text));
    case "sym": {
      const character = String.fromCharCode(
        parseInt(prefixed(element, "char") ?? "", 16) || 0xfffd,
      );
      return void line.add(inFont(character, prefixed(element, "font")), format);
    }
    case "footnoteReference":
    case "endnoteReference":
    case "commentReference": {
      const kind = name.replace("Reference", "") as NoteKind;
      return void line.add(context.notes.mark(kind, prefixed(element, "id")));
    }
    case "fldChar":
      return addFieldMark(element, format, line);
    case "fldSimple":
      line.begin().add(prefixed(element, "instr") ?? "").separate();
      addChildren();
      return line.end(format);
    case "hyperlink": {
      const [url, anchor] = [linkOf(element, context.relations), prefixed(element, "anchor")];
      return addChildren(url ? { ...format, link: anchor ? `${url}#${anchor}` : url } : format);
    }
    case "oMathPara":
      return void line.add(find(element, "oMath").map(officeMath).join("\n"), level(format));
    case "oMath":
      return void line.add(officeMath(element), level(format));
    case "ruby":
      for (const base of find(element, "rubyBase")) addRuns(base, format, context);
      return void line.add(`(${find(child(element, "rt"), "t").map(({ text }) => text).join("")})`);
    case "drawing":
    case "pict":
    case "object":
      return void line.add(drawingMarks(element, context), level(format));
    case "txbxContent":
      return void context.floating.push(element);
    default:
      if (CHARACTERS.has(name)) line.add(CHARACTERS.get(name)!, format);
      else if (!name.endsWith("Pr") && !isRemoved(element, context)) addChildren();
  }
}

/** Objects are lowered only to line up with the text. */
function level(look: Look): Look {
  return { ...look, script: undefined, size: undefined };
}

function addFieldMark(element: Element, look: Look, line: FieldLine): void {
  const type = prefixed(element, "fldCharType");
  if (type === "separate") line.separate();
  if (type === "end") line.end(look);
  if (type !== "begin") return;
  line.begin();
  const [box, list] = ["checkBox", "ddList"].map((name) => child(element, "ffData", name));
  if (box) line.choose(checkBox(isOn(child(box, "checked") ?? child(box, "default")) ?? false));
  if (list) {
    const index = whole(valueOf(list, "result") ?? valueOf(list, "default")) ?? 0;
    line.choose(valueOf(find(list, "listEntry")[index]));
  }
}

/** What stands in the line for a drawing, in DrawingML or in the older VML. */
function drawingMarks(drawing: Element, { floating }: Context): string {
  // Searches end at a text box, whose drawings are its own.
  const below = (...names: string[]): Element[] =>
    find(drawing, "txbxContent", ...names).filter(({ name }) => names.includes(name));
  const [data] = below("graphicData");
  if (hasOwnPart(data)) {
    floating.push(drawing);
    return "";
  }
  for (const box of below("txbxContent", "graphicFrame")) floating.push(box);
  const alt = data ? altText(drawing) : below("shape").map(({ attributes }) => attributes.alt);
  const [object] = below("OLEObject", "objectEmbed", "control");
  if (object) {
    const program = object.attributes.ProgID ?? prefixed(object, "progId") ??
      prefixed(object, "name");
    return objectMark("Embedded object", program, ...alt);
  }
  const pictures = below("pic", "imagedata").filter((each) =>
    each.name === "pic" || prefixed(each, "id") ||
    each.attributes.src
  );
  const marks = pictures.length === 1
    ? [objectMark("Picture", ...alt.some(Boolean) ? alt : altText(pictures[0]))]
    : pictures.map((picture) => objectMark("Picture", ...altText(picture)));
  if (pictures.length !== 1 && alt.some(Boolean)) marks.unshift(objectMark("Drawing", ...alt));
  // WordArt, which watermarks are made of, and the labels of a pasted drawing.
  const words = below("textpath", "txBody").map((each) =>
    each.attributes.string ?? plainText(each)
  );
  return [...marks, ...words].filter(Boolean).join(" ");
}
