import { plural } from "../../base/plural.ts";
import { showName } from "../../base/show_name.ts";
import type { Facts } from "./study.ts";

const MAX_EXAMPLES = 3;
const MAX_FAILURES = 10;

/** For each reason to leave something out: what it is, and the cause and way out. */
const REASONS = {
  "ignored file": ["file", 'that .gitignore ignores; glob="*" includes such files'],
  "ignored folder": [
    "folder",
    "ignored by .gitignore or as node_modules; pass such a folder as path",
  ],
  "other name": ["file", "that the glob leaves out"],
  "binary": ["file", "with no text, such as images; find_files finds them by name"],
  "scan": ["document", "in part, as scanned pages have no text; read_file shows them"],
  "headers": [
    "file",
    "in part, as a mail is searched without most headers; read_file with raw shows those of an EML",
  ],
  "source": [
    "file",
    "in part, as RTF and notebooks are searched without their source; read_file with raw shows it",
  ],
  "encoded mail": [
    "file",
    "in part, as a mailbox's Base64 and quoted-printable are not decoded; save its mails as .eml",
  ],
  "cloud": ["file", "that the cloud holds, not this disk; download or read such a file"],
  "large": ["file", "too large to rank; search_text takes any size"],
  "link": ["link", "leading to nothing that is granted"],
  "deep": ["folder", "over 100 levels deep; pass such a folder as path"],
} as const;

type Reason = keyof typeof REASONS;

/** What nobody would expect to be left out, so it is said even beside hits. */
const SURPRISES: Reason[] = ["cloud", "large", "deep"];

/** What a walk tells of the things that it leaves out. */
export type Listener = Pick<Omissions, "count" | "fail">;

/** Counts what a search leaves out. Denied files never reach it. */
export class Omissions {
  /** How many files were looked into. */
  searched = 0;
  readonly #counts = new Map<Reason, { count: number; examples: string[] }>();
  readonly #failures: string[] = [];
  #failed = 0;

  count(reason: Reason, path?: string): void {
    let tally = this.#counts.get(reason);
    if (!tally) this.#counts.set(reason, tally = { count: 0, examples: [] });
    if (tally.count++ < MAX_EXAMPLES && path !== undefined) tally.examples.push(path);
  }

  /** Counts a file by what was learnt of it. */
  tally(path: string, { kind, problem, gap, unseen }: Facts): void {
    if (kind === "unreadable") return this.fail(path, problem!);
    if (gap) this.#tell(`[${showName(path)} was searched except for ${gap}]`);
    unseen?.forEach((reason) => this.count(reason, path));
    if (kind !== "binary" && kind !== "cloud") this.searched++;
    if (kind !== "text" && kind !== "document") {
      this.count(kind, kind === "binary" ? undefined : path);
    }
  }

  /** Records something that could not be read. */
  fail(path: string, cause: string): void {
    this.#tell(`[${showName(path)} was skipped: ${cause}]`);
  }

  #tell(note: string): void {
    if (this.#failed++ < MAX_FAILURES) this.#failures.push(note);
  }

  /** A note for each thing to say. If nothing was found, that is all that was left out. */
  notes({ isEmpty }: { isEmpty: boolean }): string[] {
    const reasons = isEmpty ? Object.keys(REASONS) as Reason[] : SURPRISES;
    const counts = reasons.flatMap((reason) => {
      const { count = 0, examples = [] } = this.#counts.get(reason) ?? {};
      if (count === 0) return [];
      const [noun, why] = REASONS[reason];
      const names = [...examples.map(showName), ...count > examples.length ? ["…"] : []];
      const which = examples.length > 0 ? ` (${names.join(", ")})` : "";
      return `[Skipped ${plural(count, noun)}${which} ${why}]`;
    });
    const more = this.#failed - this.#failures.length;
    const rest = more > 0 ? [`[${more} more could not be read; a narrower path names them]`] : [];
    return [...this.#failures, ...rest, ...counts];
  }
}
