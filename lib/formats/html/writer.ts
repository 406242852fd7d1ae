import { Failure } from "../../base/failure.ts";

/** Inline syntax around text, such as a link or emphasis. */
export interface Mark {
  open: string;
  close: string;
}

const MAX_CHARACTERS = 32_000_000;
// Indentation is repeated on every line, so deeper lists and quotes stay at this level.
const MAX_INDENT = 40;

/** Bounds the output, which a page can make far larger than itself, as with a long `<base>`. */
export class Budget {
  #left = MAX_CHARACTERS;

  spend(characters: number): void {
    this.#left -= characters;
    if (this.#left < 0) throw new Failure("the page is too large as Markdown; pass raw=true");
  }
}

/**
 * Writes Markdown from left to right. Spaces, breaks, bullets and marks wait for the next text, so
 * empty elements leave nothing behind and no text is rewritten once for each of its ancestors.
 */
export class Writer {
  readonly #budget: Budget;
  readonly #parts: string[] = [];
  /** The marks that the next text needs, and those that the current line has opened. */
  #wanted: Mark[] = [];
  #opened: Mark[] = [];
  /** What starts the next line, and the lines after it. */
  #first = "";
  #indent = "";
  /** What a blank line holds: the part of the indent shared by the lines on both sides. */
  #blank = "";
  #breaks = 0;
  #space = false;
  #heading = "";

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** Writes prose, collapsing its whitespace. */
  text(text: string): void {
    const collapsed = text.replace(/\s{2,}|[^\S ]/g, " ");
    const words = collapsed.trim();
    if (collapsed.startsWith(" ")) this.#space = true;
    if (words === "") return;
    // Only what would pass for the structure of the document is escaped.
    const leading = this.#breaks > 0 || this.#parts.length === 0;
    const bare = leading && !this.#heading && this.#wanted.length === 0;
    this.inline(bare && /^(#{1,6}( |$)|>|```|~~~)/.test(words) ? `\\${words}` : words);
    this.#space = collapsed.endsWith(" ");
  }

  /** Writes Markdown as it is on the current line. */
  inline(markdown: string): void {
    const starting = this.#breaks > 0 || this.#parts.length === 0;
    let kept = 0;
    while (!starting && this.#opened[kept] && this.#opened[kept] === this.#wanted[kept]) kept++;
    this.#closeMarks(kept);
    if (starting) {
      const gap = this.#breaks > 1 ? `\n${this.#blank.trimEnd()}\n` : "\n";
      this.#push((this.#parts.length > 0 ? gap : "") + this.#first + this.#heading);
      this.#first = this.#blank = this.#indent;
    } else if (this.#space) this.#push(" ");
    for (const mark of this.#wanted.slice(kept)) this.#push(mark.open);
    this.#opened = this.#wanted;
    this.#push(markdown);
    this.#breaks = 0;
    this.#space = false;
  }

  /** Writes a block as it is, apart from the indent. */
  verbatim(block: string): void {
    const [wanted, heading] = [this.#wanted, this.#heading];
    this.#wanted = [];
    this.#heading = "";
    this.#breaks = 2;
    for (const line of this.#indent ? block.split("\n") : [block]) {
      this.inline(line);
      this.#breaks = 1;
    }
    this.#breaks = 2;
    this.#wanted = wanted;
    this.#heading = heading;
  }

  /** Asks for a new line (1) or a blank line (2) before the next text. */
  break(count: number): void {
    if (this.#heading) this.#space = true;
    else this.#breaks = Math.max(this.#breaks, count);
  }

  /** Adds a line break, so that two in a row leave a blank line. */
  newline(): void {
    this.break(Math.min(this.#breaks + 1, 2));
  }

  /** Wraps what `write` writes in a mark, which is repeated on each line. */
  marked(mark: Mark, write: () => void): void {
    const outer = this.#wanted;
    if (!outer.some(({ open }) => open === mark.open)) this.#wanted = [...outer, mark];
    write();
    this.#wanted = outer;
  }

  /** Puts what `write` writes on one line, as a heading. */
  heading(level: number, write: () => void): void {
    this.#breaks = 2;
    this.#heading = `${"#".repeat(level)} `;
    write();
    this.#heading = "";
    this.#breaks = 2;
  }

  /** Indents what `write` writes under a bullet, a number or `"> "`. */
  indented(marker: string, write: () => void): void {
    const [first, indent, written] = [this.#first, this.#indent, this.#parts.length];
    if (indent.length < MAX_INDENT) {
      this.#first += marker;
      this.#indent += marker === "> " ? marker : " ".repeat(marker.length);
    }
    write();
    this.#first = this.#parts.length === written ? first : indent;
    this.#indent = indent;
    this.#blank = this.#blank.slice(0, indent.length);
  }

  /** Ends the document and returns it. */
  finish(): string {
    this.#closeMarks(0);
    return this.#parts.join("");
  }

  #closeMarks(kept: number): void {
    for (const mark of this.#opened.slice(kept).reverse()) this.#push(mark.close);
  }

  #push(text: string): void {
    // A part costs time and memory however short it is.
    this.#budget.spend(text.length + 8);
    this.#parts.push(text);
  }
}
