import { quote } from "../../base/failure.ts";
import { bytesSource, type Source } from "../source.ts";
import { type Budget, damaged } from "./budget.ts";
import { openUnlocked } from "./compound_file.ts";
import { type Element, parseXml, prefixed, type XmlOptions } from "./xml.ts";
import { listZip, unpack, type ZipEntry } from "./zip.ts";

/** A link from one part of a package to another part or to a URL. */
export interface Relation {
  /** The last segment of the type's URI, which the strict and transitional formats share. */
  type: string;
  /** A part's full name, or the URL. */
  target: string;
}

/** A part's relations, by id. */
export type Relations = Map<string, Relation>;

/** The parts of a zipped document. Relations are those of ECMA-376 part 2. */
export class OfficePackage {
  readonly budget: Budget;
  readonly #source: Source;
  /** By their names in lower case. */
  readonly #entries: Map<string, ZipEntry[]>;

  constructor(bytes: Uint8Array, budget: Budget) {
    // Office wraps a package that has a password in its older container.
    if (bytes[0] === 0xd0 && bytes[1] === 0xcf) {
      openUnlocked(bytes, budget);
      throw damaged("it holds no Office document");
    }
    this.#source = bytesSource(bytes);
    const entries = listZip(this.#source, budget);
    this.#entries = Map.groupBy(entries, ({ name }) => name.toLowerCase());
    this.budget = budget;
  }

  /** The name of the part that holds the document, workbook or presentation. */
  async mainPart(): Promise<string> {
    const part = targetOf(await this.relations(""), "officeDocument");
    if (part === undefined) throw damaged("the archive holds no Office document");
    return part;
  }

  /** The relations of a part, or of the package for "". */
  async relations(part: string): Promise<Relations> {
    const root = await this.optional(resolve(part, `_rels/${part.split("/").at(-1)}.rels`));
    const relations: Relations = new Map();
    for (const { attributes } of root?.children ?? []) {
      const { Id, Type = "", Target = "", TargetMode } = attributes;
      relations.set(Id, {
        type: Type.slice(Type.lastIndexOf("/") + 1),
        target: TargetMode === "External" ? Target : resolve(part, Target),
      });
    }
    return relations;
  }

  /** The content of a part, if it is there. Producers disagree on whether names are escaped. */
  async unpack(part: string | undefined): Promise<Uint8Array | undefined> {
    if (part === undefined) return undefined;
    const [entry, ...others] = this.#entries.get(part.toLowerCase()) ??
      this.#entries.get(unescapeUrl(part).toLowerCase()) ?? [];
    // Applications disagree on which of the two they show.
    if (others.some(({ checksum }) => checksum !== entry.checksum)) {
      throw damaged(`it holds two versions of ${quote(part)}`);
    }
    return entry && await unpack(this.#source, entry, this.budget);
  }

  /** The content of a part that must exist. */
  async bytes(part: string | undefined): Promise<Uint8Array> {
    if (part === undefined) throw damaged("it refers to a part that is not there");
    const bytes = await this.unpack(part);
    if (!bytes) throw damaged(`${quote(part)} is missing`);
    return bytes;
  }

  /** Parses a part that must exist, and gives its root element. */
  async read(part: string | undefined, options?: XmlOptions): Promise<Element> {
    return parseXml({ name: part ?? "", bytes: await this.bytes(part) }, this.budget, options);
  }

  /** Parses a part that the document can do without. */
  async optional(part: string | undefined, options?: XmlOptions): Promise<Element | undefined> {
    const bytes = await this.unpack(part);
    return bytes?.length ? parseXml({ name: part ?? "", bytes }, this.budget, options) : undefined;
  }

  /** Parses the part that a relation of a type leads to, if there is one. */
  related(relations: Relations, type: string): Promise<Element | undefined> {
    return this.optional(targetOf(relations, type));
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

/** The full name of the part that `reference` leads to from the part `base`. */
export function resolve(base: string, reference: string): string {
  const segments = reference.startsWith("/") ? [] : base.split("/").slice(0, -1);
  for (const segment of reference.split(/[/\\]/)) {
    if (segment === "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return segments.join("/");
}

export function unescapeUrl(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}
