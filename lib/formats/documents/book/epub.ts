/** EPUB 2 and 3: each file of the reading order is a section, named as the contents name it. */

import { Failure } from "../../../base/failure.ts";
import { type Budget, damaged } from "../budget.ts";
import { objectMark } from "../markup/marks.ts";
import { OfficePackage, resolve, unescapeUrl } from "../office_package.ts";
import type { Block, Reader } from "../reader.ts";
import { child, type Element, find, textOf } from "../xml.ts";
import { StyleSheet } from "./css.ts";
import { hasRole } from "./objects.ts";
import { xhtmlBlocks } from "./xhtml.ts";

/** A file of the book, as its manifest lists it. */
interface Item {
  part: string;
  type: string;
  properties: string[];
  /** The id of another item, for readers that cannot show this one. */
  fallback: string | undefined;
}

const XHTML = { mixed: true, html: true };
const MAX_TITLE = 200;

export const reader: Reader = {
  blocks: (bytes: Uint8Array, budget: Budget) =>
    new Book(new OfficePackage(bytes, budget)).blocks(),
};

class Book {
  readonly #files: OfficePackage;
  readonly #sheets = new Map<string, StyleSheet>();

  constructor(files: OfficePackage) {
    this.#files = files;
  }

  async blocks(): Promise<Block[]> {
    const files = this.#files;
    const { budget } = files;
    const [rootFile] = find(await files.read("META-INF/container.xml"), "rootfile");
    const main = rootFile?.attributes["full-path"];
    const root = await files.read(main);
    const items = readManifest(root, main);
    const spine = find(child(root, "spine"), "itemref")
      .flatMap(({ attributes }) => items.get(attributes.idref) ?? [])
      .map((item) => isPage(item) ? item : items.get(item.fallback ?? "") ?? item);
    if (spine.length === 0) throw damaged("it lists no pages to read");
    await this.#refuseLocked(spine);
    const titles = await this.#titles([...items.values()]);

    const sections: Block[][] = [[budget.text(bookMark(child(root, "metadata")))]];
    for (const [index, item] of spine.entries()) {
      const name = titles.get(item.part);
      const text = `--- Section ${index + 1} of ${spine.length}${name ? `: ${name}` : ""} ---`;
      sections.push(
        [{ section: "section", name, text: budget.text(text) }],
        await this.#page(item),
      );
    }
    return sections.flat();
  }

  /** Fonts are often scrambled in books that anyone may read, so only the pages count. */
  async #refuseLocked(spine: Item[]): Promise<void> {
    const list = await this.#files.optional("META-INF/encryption.xml");
    const locked = new Set(
      find(list, "CipherReference").map(({ attributes }) => partAt("", attributes.URI)),
    );
    if (!spine.some(({ part }) => locked.has(part))) return;
    throw new Failure("it is locked with DRM; read it in the seller's app, or get a copy without");
  }

  /** The first title that the table of contents gives to each file. */
  async #titles(items: Item[]): Promise<Map<string, string>> {
    const titles = new Map<string, string>();
    const contents = items.find(({ properties }) => properties.includes("nav")) ??
      items.find(({ type }) => type === "application/x-dtbncx+xml");
    if (!contents) return titles;
    const add = (reference: string | undefined, label: Element | undefined): void => {
      const part = partAt(contents.part, reference);
      if (!titles.has(part)) titles.set(part, oneLine(label));
    };
    const visit = (point: Element): void => {
      add(child(point, "content")?.attributes.src, child(point, "navlabel"));
      find(point, "navpoint").forEach(visit);
    };
    const root = await this.#files.optional(contents.part, XHTML);
    find(root, "navpoint").forEach(visit);
    const list = find(root, "nav").find((nav) => hasRole(nav, "toc"));
    for (const link of find(list, "a")) add(link.attributes.href, link);
    return titles;
  }

  async #page(item: Item): Promise<string[]> {
    const files = this.#files;
    const { budget } = files;
    if (!isPage(item)) {
      return [budget.text(objectMark(/^image/.test(item.type) ? "Picture" : "Embedded object"))];
    }
    const root = await files.optional(item.part, XHTML);
    if (!root) return [budget.text("[This section is missing from the file]")];
    const sheets: StyleSheet[] = [];
    for (const { attributes: { rel, href } } of find(root, "link")) {
      if (rel?.toLowerCase() !== "stylesheet") continue;
      const part = partAt(item.part, href);
      if (!this.#sheets.has(part)) {
        this.#sheets.set(part, new StyleSheet(new TextDecoder().decode(await files.unpack(part))));
      }
      sheets.push(this.#sheets.get(part)!);
    }
    return xhtmlBlocks(root, budget, sheets);
  }
}

function readManifest(root: Element, main: string): Map<string, Item> {
  return new Map(
    find(child(root, "manifest"), "item").map(({ attributes }) => [attributes.id, {
      part: partAt(main, attributes.href),
      type: attributes["media-type"] ?? "application/xhtml+xml",
      properties: attributes.properties?.split(" ") ?? [],
      fallback: attributes.fallback,
    }]),
  );
}

function isPage({ type }: Item): boolean {
  return /html|svg|dtbook|oeb1-document/.test(type);
}

/** The file that a URL in the file `base` leads to. */
function partAt(base: string, url = ""): string {
  const [path] = url.split("#", 1);
  return path ? resolve(base, unescapeUrl(path)) : base;
}

function bookMark(metadata: Element | undefined): string {
  const authors = find(metadata, "creator").map(oneLine).filter(Boolean).join(", ");
  const title = oneLine(find(metadata, "title")[0]);
  return title || authors ? objectMark("Book", title, authors && `by ${authors}`) : "";
}

/** A title that is too long is left out: a cut could hide from masking that it holds a secret. */
function oneLine(element: Element | undefined): string {
  const text = textOf(element).replace(/\s+/g, " ").trim();
  return text.length > MAX_TITLE ? "" : text;
}
