import { quote } from "../../base/failure.ts";
import { type Budget, damaged } from "./budget.ts";
import { openZip, type Unzip } from "./zip.ts";

/** An XML element. Its name has no prefix, since producers choose their own. */
export interface Element {
  name: string;
  attributes: Record<string, string>;
  children: Element[];
  /** The text directly inside the element. */
  text: string;
}

/** A link from one part of a package to another part or to a URL. */
export interface Relation {
  /** The last segment of the type's URI, which the strict and transitional formats share. */
  type: string;
  /** A part's full name, or the URL. */
  target: string;
}

/** A part's relations, by id. */
export type Relations = Map<string, Relation>;

/** Takes the children of every element named `within` one by one, in place of the tree. */
export interface Visitor {
  within: string;
  visit: (element: Element) => void | Promise<void>;
}

const CHUNK_BYTES = 64 * 1024;
/** Readers recurse, so nesting is bounded well below the size of the stack. */
const MAX_DEPTH = 256;
/** An element in memory is far larger than `<a/>`, so each one held counts as this many bytes. */
const ELEMENT_BYTES = 32;

/** The XML parts of a Word, Excel or PowerPoint file (ECMA-376 part 2). */
export class OfficePackage {
  readonly #unzip: Unzip;
  readonly #budget: Budget;

  constructor(bytes: Uint8Array, budget: Budget) {
    this.#unzip = openZip(bytes, budget);
    this.#budget = budget;
  }

  /** The name of the part that holds the document, workbook or presentation. */
  async mainPart(): Promise<string> {
    const part = targetOf(await this.relations(""), "officeDocument");
    if (part === undefined) throw damaged("the archive holds no Office document");
    return part;
  }

  /** The relations of a part, or of the package for "". */
  async relations(part: string): Promise<Relations> {
    const folder = part.slice(0, part.lastIndexOf("/") + 1);
    const name = `${folder}_rels/${part.slice(folder.length)}.rels`;
    const bytes = await this.#unzip(name);
    const relations: Relations = new Map();
    for (const { attributes } of bytes ? (await this.#parse(name, bytes)).children : []) {
      const { Id, Type = "", Target = "", TargetMode } = attributes;
      relations.set(Id, {
        type: Type.slice(Type.lastIndexOf("/") + 1),
        target: TargetMode === "External" ? Target : resolve(folder, Target),
      });
    }
    return relations;
  }

  /** Parses a part that must exist, and gives its root element. */
  async read(part: string | undefined, visitor?: Visitor): Promise<Element> {
    if (part === undefined) throw damaged("it refers to a part that is not there");
    const bytes = await this.#unzip(part);
    if (!bytes) throw damaged(`${quote(part)} is missing`);
    return this.#parse(part, bytes, visitor);
  }

  /** Parses the part that a relation of a type leads to, if there is such a relation. */
  async related(relations: Relations, type: string): Promise<Element | undefined> {
    const part = targetOf(relations, type);
    return part === undefined ? undefined : await this.read(part);
  }

  async #parse(part: string, bytes: Uint8Array, visitor?: Visitor): Promise<Element> {
    const { Parser } = await import("htmlparser2");
    const budget = this.#budget;
    const open: Element[] = [{ name: "", attributes: {}, children: [], text: "" }];
    const finished: Element[] = [];
    let held = 0;
    let heldOutside = 0;
    const parser = new Parser({
      onopentag(tag: string, attributes: Record<string, string>): void {
        if (open.length > MAX_DEPTH) throw damaged(`${quote(part)} is nested too deeply`);
        if (open[open.length - 1].name === visitor?.within) heldOutside = held;
        held += ELEMENT_BYTES;
        if (held > budget.maxBytes) budget.unpack(Infinity);
        open.push({ name: tag.slice(tag.indexOf(":") + 1), attributes, children: [], text: "" });
      },
      ontext(text: string): void {
        open[open.length - 1].text += text;
      },
      onclosetag(): void {
        const element = open.pop()!;
        const parent = open[open.length - 1];
        // Text boxes and the like are stored twice, for newer and for older readers.
        if (element.name === "AlternateContent") {
          element.children = element.children.filter(hasText).slice(0, 1);
        }
        if (parent.name !== visitor?.within) parent.children.push(element);
        else {
          finished.push(element);
          held = heldOutside;
        }
      },
    }, { xmlMode: true });

    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    const decoder = new TextDecoder(encoding);
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      await budget.checkpoint();
      parser.write(decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true }));
      for (const element of finished.splice(0)) await visitor?.visit(element);
    }
    const [root] = open[0].children;
    if (!root || open.length > 1) throw damaged(`${quote(part)} is not complete XML`);
    return root;
  }
}

/** The target of the first relation of a type. */
export function targetOf(relations: Relations, type: string): string | undefined {
  return relations.values().find((relation) => relation.type === type)?.target;
}

/** The target of the relation that an element's `r:id` names. */
export function linkOf(element: Element | undefined, relations: Relations): string | undefined {
  return relations.get(prefixed(element, "id") ?? "")?.target;
}

/** The value of an attribute that has a prefix, whichever prefix that is. */
export function prefixed(element: Element | undefined, name: string): string | undefined {
  for (const key in element?.attributes) {
    if (key.endsWith(`:${name}`)) return element.attributes[key];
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

function hasText(element: Element): boolean {
  return element.name === "t" || element.children.some(hasText);
}

function resolve(folder: string, target: string): string {
  const segments: string[] = [];
  for (const segment of (target.startsWith("/") ? target : folder + target).split(/[/\\]/)) {
    if (segment === "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return segments.join("/");
}
