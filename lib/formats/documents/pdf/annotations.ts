/** Describes what lies on top of a page: form fields, comments, links and attached files. */

import { type Piece, turned } from "./pieces.ts";
import { phrasesOf, wordsOf } from "./phrases.ts";

/** The part of pdf.js's data that is used. */
export interface Annotation {
  subtype?: string;
  rect: number[];
  annotationFlags: number;
  url?: string;
  unsafeUrl?: string;
  titleObj?: { str: string };
  contentsObj?: { str: string };
  /** What its appearance spells. */
  textContent?: string[];
  /** The page's text beneath a highlight or the like. */
  overlaidText?: string;
  inReplyTo?: string;
  file?: { filename: string };
  fieldName?: string;
  fieldValue?: string | string[] | null;
  /** The field's tooltip. */
  alternativeText?: string;
  options?: { exportValue: string; displayValue: string }[];
  checkBox?: boolean;
  radioButton?: boolean;
  exportValue?: string;
  buttonValue?: string;
  password?: boolean;
}

/** The page's main text, and the angle at which it runs. */
export interface Beneath {
  pieces: Piece[];
  angle: number;
}

interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

const MARKINGS: Record<string, string> = {
  Highlight: "Highlighted",
  Underline: "Underlined",
  Squiggly: "Underlined",
  StrikeOut: "Struck out",
};
const KINDS: Record<string, string> = { FreeText: "Text box", Caret: "Insertion", Stamp: "Stamp" };
/** The flags "hidden" and "no view". */
const UNSEEN = 2 | 32;
const UNCHECKED = "not checked";
/** How many points from a field its label may be, unless it is on the same line. */
const LABEL_REACH = 150;

/** A line for each annotation that says something. */
export function annotationLines(annotations: Annotation[], beneath: Beneath): string[] {
  let phrases: Piece[] | undefined;
  const lines = annotations.filter(({ rect, annotationFlags }) =>
    rect && !(annotationFlags & UNSEEN)
  ).map((annotation) => {
    const box = boxOf(annotation, beneath.angle);
    const near = (): string => labelOf(box, phrases ??= phrasesOf(beneath.pieces), annotation);
    if (annotation.subtype === "Link") return linkLine(annotation, box, beneath.pieces);
    return annotation.subtype === "Widget"
      ? fieldLine(annotation, near)
      : remarkLine(annotation, near);
  });
  // The empty boxes of a form that nobody has filled in say nothing.
  const isBlank = lines.every((line) => !line.startsWith("[Form") || line.endsWith(UNCHECKED));
  return lines.filter((line, at) =>
    line.startsWith("[Form")
      ? !isBlank
      : line !== "" && (line !== lines[at - 1] || !line.startsWith("[Link"))
  );
}

function boxOf({ rect }: Annotation, angle: number): Box {
  const [[x1, y1], [x2, y2]] = [turned(rect, angle), turned(rect.slice(2), angle)];
  const [left, right] = x1 < x2 ? [x1, x2] : [x2, x1];
  return { left, right, top: Math.min(y1, y2), bottom: Math.max(y1, y2) };
}

function linkLine({ url, unsafeUrl }: Annotation, box: Box, pieces: Piece[]): string {
  const target = unsafeUrl ?? url;
  if (!target) return "";
  const text = pieces.flatMap((piece) => wordsIn(box, piece)).join(" ");
  if (text.includes(target.replace(/^(?:https?:\/\/|mailto:)|\/$/g, ""))) return "";
  const isAddress = /^$|[./]/.test(text) && target.includes(text);
  return isAddress ? `[Link] ${target}` : `[Link] ${text}: ${target}`;
}

function wordsIn(box: Box, piece: Piece): string[] {
  const middle = piece.baseline - piece.size / 3;
  if (middle < box.top || middle > box.bottom) return [];
  return wordsOf(piece).filter(({ left, right }) => {
    const shared = Math.min(right, box.right) - Math.max(left, box.left);
    return shared > Math.min(right - left, box.right - box.left) / 2;
  }).map(({ text }) => text);
}

function fieldLine(field: Annotation, near: () => string): string {
  const { fieldName, fieldValue, options, checkBox, radioButton } = field;
  const values = [fieldValue ?? []].flat();
  let value = values.map((one) =>
    options?.find(({ exportValue }) => exportValue === one)?.displayValue ?? one
  ).join(", ");
  if (checkBox || radioButton) {
    const isOn = value !== "Off" && value === (checkBox ? field.exportValue : field.buttonValue);
    if (!isOn && radioButton) return "";
    value = !isOn ? UNCHECKED : /^(?:yes|on|\d+)$/i.test(value) ? "checked" : `checked (${value})`;
  }
  if (!fieldName || value.trim() === "") return "";
  // Names are often like "form1[0].page1[0].f1_04[0]".
  const name = fieldName.replace(/^.*\]\.|\[\d+\]$/g, "");
  const label = field.alternativeText?.trim() || near();
  const isNews = !name.toLowerCase().includes(label.toLowerCase().replace(/\W+$/, ""));
  // A viewer shows dots for a password.
  return `[Form field] ${isNews ? `"${label}" ` : ""}${name}: ${
    field.password ? "(hidden)" : value
  }`;
}

/** The closest phrase before or above a box. A box to tick has its label after it, more often. */
function labelOf(box: Box, phrases: Piece[], { checkBox, radioButton }: Annotation): string {
  const isTick = checkBox || radioButton;
  let best = { text: "", distance: LABEL_REACH };
  for (const { text, left, right, baseline, size } of phrases) {
    const middle = baseline - size / 3;
    let distance = Infinity;
    if (middle > box.top - size / 3 && middle < box.bottom + size / 3) {
      const gap = Math.max(0, box.left - right) * (isTick ? 3 : 1) + 2;
      if (left < box.left) distance = Math.min(gap, LABEL_REACH / 2 + gap / 10);
      else if (isTick) distance = Math.max(0, left - box.right);
    } else if (middle < box.top && left < box.right && right > box.left) {
      distance = (box.top - middle) * (isTick ? 12 : 4);
    }
    if (distance < best.distance && /\p{L}/u.test(text)) best = { text, distance };
  }
  return best.text.replace(/[ ._:…]{1,200}$/, "").slice(-100);
}

function remarkLine(remark: Annotation, near: () => string): string {
  const { subtype = "", titleObj, contentsObj, textContent, overlaidText, file } = remark;
  // A popup repeats the comment that it belongs to.
  if (subtype === "Popup") return "";
  const said = (contentsObj?.str || textContent?.join("\n") || "").trim();
  if (file) {
    return `[Attached file] ${file.filename}${said && said !== file.filename ? `: ${said}` : ""}`;
  }
  const by = titleObj?.str ? ` by ${titleObj.str}` : "";
  const marked = overlaidText?.replace(/\s+/g, " ").trim();
  if (marked && Object.hasOwn(MARKINGS, subtype)) {
    return `[${MARKINGS[subtype]}${by}] "${marked}"${said && said !== marked ? `: ${said}` : ""}`;
  }
  if (!said) return "";
  if (remark.inReplyTo && subtype === "Text") return `[Reply${by}] ${said}`;
  const place = near();
  const kind = Object.hasOwn(KINDS, subtype) ? KINDS[subtype] : "Comment";
  return `[${kind}${by}${place && `, near "${place}"`}] ${said}`;
}
