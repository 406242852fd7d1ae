import type { Budget } from "../budget.ts";
import { joined } from "./table.ts";

export type NoteKind = "footnote" | "endnote" | "comment";

const ORDER = ["footnote", "endnote", "comment", "header", "footer"] as const;
const CHANGES = "[It has tracked changes, shown here as if accepted: deleted text is left out]";

/** What a document says outside its body: notes, comments, headers and footers. */
export class Notes {
  /** Set by a reader that meets a tracked change. */
  hasChanges = false;
  readonly #budget: Budget;
  readonly #numbers = new Map<NoteKind, Map<unknown, number>>();
  /** Each text with its number. Sections tend to repeat their headers and footers. */
  readonly #texts = new Map(ORDER.map((kind) => [kind, new Map<string, number>()]));

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** The mark of a note. Notes are numbered as they are first met, whatever their `id`. */
  mark(kind: NoteKind, id: unknown): string {
    return `[^${kind === "footnote" ? "" : `${kind}-`}${this.#number(kind, id)}]`;
  }

  add(kind: NoteKind, note: { id: unknown; blocks: string[]; author?: string }): void {
    const [text, author] = [joined(note.blocks).trim(), note.author?.trim()];
    if (text === "") return;
    const label = this.#budget.text(`${this.mark(kind, note.id)}:${author ? ` (${author})` : ""}`);
    this.#texts.get(kind)!.set(`${label} ${text}`, this.#number(kind, note.id));
  }

  addMargin(kind: "header" | "footer", blocks: string[]): void {
    const text = joined(blocks).trim();
    if (text) this.#texts.get(kind)!.set(`${this.#budget.text(`[Page ${kind}]:`)} ${text}`, 0);
  }

  /** The whole document, given its body. */
  around(body: string[]): string[] {
    const notes = [...this.#texts.values()].flatMap((texts) =>
      [...texts].sort(([, a], [, b]) => a - b).map(([text]) => text)
    );
    return [this.hasChanges ? CHANGES : "", ...body, ...notes];
  }

  #number(kind: NoteKind, id: unknown): number {
    const numbers = this.#numbers.get(kind) ?? new Map<unknown, number>();
    this.#numbers.set(kind, numbers);
    if (!numbers.has(id)) numbers.set(id, numbers.size + 1);
    return numbers.get(id)!;
  }
}
