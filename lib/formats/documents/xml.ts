import { quote } from "../../base/failure.ts";
import { type Budget, damaged } from "./budget.ts";

/** An XML element. Its name has no prefix, since producers choose their own. */
export interface Element {
  name: string;
  attributes: Record<string, string>;
  children: Element[];
  /** The text directly inside the element, unless it was parsed as mixed. */
  text: string;
}

export interface XmlOptions {
  /** Whether to keep text among the children, in order. */
  mixed?: boolean;
  /** Whether to take it as browsers take HTML. The root is then made up, and names are lower case. */
  html?: boolean;
  /** Containers whose other children go to `visit` one by one, and stay out of the tree. */
  within?: string[];
  /** `ancestors` starts at the root. */
  visit?: (element: Element, ancestors: Element[]) => void | Promise<void>;
}

/** The name of a child that is a piece of text. */
export const TEXT = "#text";
/** Readers recurse, so nesting is bounded well below the size of the stack. */
export const MAX_DEPTH = 256;
/** An element in memory is far larger than `<a/>`, so each one held counts as this many bytes. */
export const ELEMENT_BYTES = 32;

const CHUNK_BYTES = 64 * 1024;
const NO_ATTRIBUTES: Record<string, string> = {};

export function newElement(name: string, attributes: Record<string, string> = {}): Element {
  return { name, attributes, children: [], text: "" };
}

/** Parses a part of a document, and gives its root element. No entity that it declares is used. */
export async function parseXml(
  { name: part, bytes }: { name: string; bytes: Uint8Array },
  budget: Budget,
  { mixed, html, within = [], visit }: XmlOptions = {},
): Promise<Element> {
  const { Parser } = await import("htmlparser2");
  const open = [newElement("")];
  const finished: [Element, Element[]][] = [];
  let held = 0;
  /** The element being read for `visit`, and what was held before it. */
  let unit: { element: Element; heldBefore: number } | undefined;

  function hold(element: Element): Element {
    held += ELEMENT_BYTES;
    if (held > budget.maxBytes) budget.unpack(Infinity);
    return element;
  }

  const parser = new Parser({
    onopentag(tag: string, attributes: Record<string, string>): void {
      if (open.length > MAX_DEPTH) throw damaged(`${quote(part)} is nested too deeply`);
      const name = tag.slice(tag.indexOf(":") + 1);
      const element = newElement(name, isEmpty(attributes) ? NO_ATTRIBUTES : attributes);
      if (!unit && within.includes(open.at(-1)!.name) && !within.includes(element.name)) {
        unit = { element, heldBefore: held };
      }
      open.push(hold(element));
    },
    ontext(text: string): void {
      const parent = open.at(-1)!;
      if (mixed && parent.children.at(-1)?.name !== TEXT) {
        parent.children.push(hold(newElement(TEXT, NO_ATTRIBUTES)));
      }
      (mixed ? parent.children.at(-1)! : parent).text += text;
    },
    onclosetag(): void {
      // HTML that ends inside a tag closes one more element than it opened.
      if (open.length === 1) return;
      const element = open.pop()!;
      if (element.name === "AlternateContent") element.children = chosen(element.children);
      // An array that was pushed to has room for many more, which would double a tree's memory.
      else if (element.children.length > 0) element.children = element.children.slice();
      if (element !== unit?.element) return void open.at(-1)!.children.push(element);
      finished.push([element, open.slice(1)]);
      held = unit.heldBefore;
      unit = undefined;
    },
  }, { xmlMode: !html, recognizeSelfClosing: true, recognizeCDATA: true });

  const decoder = decoderFor(bytes);
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    await budget.checkpoint();
    parser.write(decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true }));
    for (const [element, ancestors] of finished.splice(0)) await visit?.(element, ancestors);
  }
  if (html) {
    parser.end();
    return open[0];
  }
  const root = open[0].children.find(({ name }) => name !== TEXT);
  if (!root || open.length > 1) throw damaged(`${quote(part)} is not complete XML`);
  return root;
}

function isEmpty(attributes: Record<string, string>): boolean {
  for (const _ in attributes) return false;
  return true;
}

function decoderFor(bytes: Uint8Array): TextDecoder {
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder("utf-16le");
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder("utf-16be");
  const head = String.fromCharCode(...bytes.subarray(0, 100));
  try {
    // A declaration that can be read byte by byte is not in UTF-16, whatever it claims.
    return new TextDecoder(/^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(head)?.[1]);
  } catch {
    return new TextDecoder();
  }
}

/** Text boxes and the like are stored twice, for newer and for older readers. */
function chosen(alternatives: Element[]): Element[] {
  const shows = (element: Element): boolean =>
    element.name === "t" || element.name === "graphicData" || element.children.some(shows);
  const found = alternatives.find(shows);
  return found ? [found] : alternatives.slice(-1);
}

/** The value of an attribute that has a prefix, whichever prefix that is. */
export function prefixed(element: Element | undefined, name: string): string | undefined {
  for (const key in element?.attributes) {
    if (key.endsWith(name) && key[key.length - name.length - 1] === ":") {
      return element.attributes[key];
    }
  }
  return undefined;
}

/** The element reached by taking the first child with each name in turn. */
export function child(element: Element | undefined, ...path: string[]): Element | undefined {
  for (const name of path) element = element?.children.find((each) => each.name === name);
  return element;
}

/** The outermost elements below `element` that have one of the names. */
export function find(element: Element | undefined, ...names: string[]): Element[] {
  const found: Element[] = [];
  const search = (each: Element): void => {
    if (names.includes(each.name)) found.push(each);
    else each.children.forEach(search);
  };
  element?.children.forEach(search);
  return found;
}

/** All the text in and below an element. */
export function textOf(element: Element | undefined): string {
  return element ? element.text + element.children.map(textOf).join("") : "";
}

/** Whether an attribute of XML Schema's boolean type is set. */
export function isTrue(value: string | undefined): boolean {
  return value === "1" || value === "true";
}

/** An attribute as a whole number from 0 to `max`. */
export function whole(value: string | undefined, max = 1e9): number | undefined {
  return value === undefined ? undefined : Math.max(0, Math.min(parseInt(value) || 0, max));
}
