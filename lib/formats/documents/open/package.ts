import { type Budget, damaged, encrypted } from "../budget.ts";
import { Notes } from "../markup/notes.ts";
import { OfficePackage } from "../office_package.ts";
import { child, type Element, find } from "../xml.ts";
import { OpenText } from "./text.ts";
import { Styles } from "./styles.ts";

/** An OpenDocument file: text, a spreadsheet or a presentation. */
export class OpenPackage {
  readonly notes: Notes;
  /** The part that has the named styles, and the headers and footers. */
  readonly common: Element | undefined;
  readonly #office: OfficePackage;

  static async open(bytes: Uint8Array, budget: Budget): Promise<OpenPackage> {
    const office = new OfficePackage(bytes, budget);
    const manifest = await office.optional("META-INF/manifest.xml");
    if (find(manifest, "encryption-data").length > 0) throw encrypted();
    return new OpenPackage(office, await office.optional("styles.xml", { mixed: true }));
  }

  private constructor(office: OfficePackage, common: Element | undefined) {
    this.notes = new Notes(office.budget);
    this.common = common;
    this.#office = office;
  }

  /** What renders the text of the part with this root. */
  textOf(root: Element | undefined): OpenText {
    const styles = new Styles(child(this.common, "styles"), child(root, "automatic-styles"));
    return new OpenText(this.#office, styles, this.notes);
  }

  /** Visits the children of some containers, of which the first is the body. Gives what is left. */
  async read(
    within: string[],
    visit: (element: Element, text: OpenText, ancestors: Element[]) => Promise<void>,
  ): Promise<{ body: Element; text: OpenText }> {
    let text: OpenText | undefined;
    const root = await this.#office.read("content.xml", {
      mixed: true,
      within,
      // The styles come before the body.
      visit: (element, ancestors) => visit(element, text ??= this.textOf(ancestors[0]), ancestors),
    });
    const body = child(root, "body")?.children.find(({ name }) => within.includes(name));
    if (!body) throw damaged("its content is of another kind than its type says");
    return { body, text: text ?? this.textOf(root) };
  }
}
