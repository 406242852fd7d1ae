import { plainText } from "../drawing.ts";
import { type OfficePackage, type Relations, targetOf } from "../office_package.ts";
import { child, type Element, find, isTrue } from "../xml.ts";

/** What a layout or a master gives to slides. */
export interface Layout {
  /** The styles of the lists in placeholders, by index and by type. */
  styles: Map<string, Element | undefined>;
  /** What a master gives to all body text. */
  body?: Element;
  master?: Layout;
  /** The text of its own shapes, and of its master's if it shows those. */
  texts: string[];
}

/** Reads each layout and master once. */
export class Layouts {
  readonly #office: OfficePackage;
  readonly #size: Record<string, string>;
  readonly #known = new Map<string, Layout>();

  /** `size` is the element that gives the size of a slide. */
  constructor(office: OfficePackage, size: Element | undefined) {
    this.#size = size?.attributes ?? {};
    this.#office = office;
  }

  async of(relations: Relations, type = "slideLayout"): Promise<Layout | undefined> {
    const part = targetOf(relations, type);
    if (part === undefined || this.#known.has(part)) return this.#known.get(part ?? "");
    const root = await this.#office.optional(part);
    const layout: Layout = {
      styles: new Map(),
      body: child(root, "txStyles", "bodyStyle"),
      texts: this.#texts(root),
    };
    for (const shape of find(root, "sp")) {
      const { idx, type } = placeholderOf(shape) ?? {};
      const style = child(shape, "txBody", "lstStyle");
      for (const key of [idx, type]) {
        if (key && !layout.styles.has(key)) layout.styles.set(key, style);
      }
    }
    if (type === "slideLayout") {
      layout.master = await this.of(await this.#office.relations(part), "slideMaster");
      if (showsTemplate(root)) layout.texts = layout.texts.concat(layout.master?.texts ?? []);
    }
    this.#known.set(part, layout);
    return layout;
  }

  /** Without prompts, slide numbers, and the notes that designers leave beside the slide. */
  #texts(root: Element | undefined): string[] {
    const isBeside = (shape: Element): boolean =>
      ["x", "y"].some((axis) => {
        const [frame] = find(shape, "xfrm");
        const start = Number(child(frame, "off")?.attributes[axis]);
        const end = start + Number(child(frame, "ext")?.attributes[`c${axis}`]);
        return end < 0 || start > Number(this.#size[`c${axis}`]);
      });
    return find(root, "sp", "grpSp").filter((shape) => !isBeside(shape))
      .filter((shape) => !placeholderOf(shape) && find(shape, "fld").length === 0).map(plainText);
  }
}

/** Whether a slide shows the shapes of its layout, or a layout those of its master. */
export function showsTemplate(root: Element | undefined): boolean {
  return isTrue(root?.attributes.showMasterSp ?? "1");
}

export function placeholderOf(shape: Element): { type?: string; idx?: string } | undefined {
  return child(shape, "nvSpPr", "nvPr", "ph")?.attributes;
}
