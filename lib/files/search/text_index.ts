/**
 * What searches have learnt of files. It only ever saves work: which files are searched is decided
 * by the walk of each call, and a fact counts only while its file's version stands.
 */

import { attempt } from "../../base/attempt.ts";
import { causeOf } from "../../base/system_error.ts";
import type { PathRules } from "../../policy/path_rules.ts";
import { isMisnamed, NOT_UTF8 } from "../listing.ts";
import type { Scope } from "../scope.ts";
import type { Place } from "../verify.ts";
import { versionOf } from "../version.ts";
import { Assistant } from "./assistant.ts";
import { Chores, type Patience } from "./chores.ts";
import { glance, isPlaceholder } from "./glance.ts";
import type { KeptIndex } from "./kept_index.ts";
import { Room, Shelf } from "./shelf.ts";
import { type Facts, hasExtract, study } from "./study.ts";
import { Teamwork, type Work } from "./teamwork.ts";

/** What an entry costs beside its arrays, as measured on V8. */
const ENTRY_BYTES = 500;

export interface Want {
  /** Whether a signature of unmasked bytes will do. */
  takesRaw: boolean;
  /** Whether a document's text is needed too. */
  needsExtract?: boolean;
  /** Whether it was asked for by name, and so may be downloaded. */
  isNamed?: boolean;
}

/** One for each policy, since that decides what is masked and what is too large. */
const indexes = new WeakMap<PathRules, Promise<TextIndex>>();

export class TextIndex {
  readonly chores: Chores;
  readonly room: Room;
  readonly #rules: PathRules;
  readonly #facts: Shelf<Facts>;
  readonly #extracts: Shelf<Pick<Facts, "signature" | "extract">>;
  readonly #kept: KeptIndex | undefined;
  readonly #underWay = new Map<string, Promise<Facts>>();
  readonly #assistant: Assistant | undefined;
  /** Whether the last facts were turned away. */
  isFull = false;

  static of(scope: Scope): Promise<TextIndex> {
    const { rules } = scope.locator;
    if (!indexes.has(rules)) indexes.set(rules, TextIndex.#open(scope));
    return indexes.get(rules)!;
  }

  static async #open(scope: Scope): Promise<TextIndex> {
    // With masks off, what is learnt holds secrets, and must not reach the disk.
    const keeps = scope.state?.keepIndex && scope.maskSecrets;
    const kept = keeps ? new (await import("./kept_index.ts")).KeptIndex(scope) : undefined;
    return new TextIndex(scope, kept);
  }

  private constructor(scope: Scope, kept: KeptIndex | undefined) {
    this.room = new Room(scope.limits.indexBytes ?? 0);
    this.chores = new Chores(scope.lifetime);
    this.#rules = scope.locator.rules;
    this.#facts = new Shelf(this.room);
    this.#extracts = new Shelf(this.room);
    this.#kept = kept;
    this.#assistant = scope.startAssistant && new Assistant(scope.startAssistant);
    kept?.prune(this.chores.detach(scope)).catch(() => {});
  }

  /**
   * What is known of a file as it is now, or can be learnt at once, if that is enough. `checked`
   * is known to have held during this call.
   */
  recall(real: string, want: Want, checked?: Facts): Facts | undefined {
    if (checked && !want.needsExtract && this.#serves(checked, want)) return checked;
    const info = attempt(() => Deno.lstatSync(real));
    if (!info?.isFile) return undefined;
    const version = versionOf(info);
    const known = version && this.#known(real, version, want);
    if (known) return known;
    if (!want.isNamed && isPlaceholder(info)) return { version, kind: "cloud" };
    // What is kept on disk must owe nothing to a secret.
    if (!want.takesRaw || want.needsExtract || this.#kept) return undefined;
    const facts = glance(real, { size: info.size, version });
    return facts && this.#hold(real, facts);
  }

  /** Shares a search with the second thread, if there can be one. */
  team(
    { checkpoint }: Scope,
    { files, until, takesRaw }: Pick<Work, "files" | "until"> & Pick<Want, "takesRaw">,
  ): Teamwork | undefined {
    return this.#assistant && new Teamwork(this.#assistant, {
      files,
      checkpoint,
      until,
      signs: () => takesRaw && !this.#kept && !this.isFull,
      known: (real) => this.#facts.get(real),
      learn: (real, facts) => this.#hold(real, facts),
    });
  }

  #known(real: string, version: string, want: Want): Facts | undefined {
    const { needsExtract } = want;
    const facts = this.#facts.get(real);
    if (facts?.version === version && this.#serves(facts, want)) {
      if (!needsExtract || !hasExtract(facts)) return facts;
      const held = this.#extracts.get(real);
      if (held && held.signature === facts.signature) return { ...facts, extract: held.extract };
    }
    const kept = this.#kept?.get(real, { version, needsExtract });
    return kept && this.#hold(real, kept);
  }

  #serves({ rulesVersion, isRaw }: Facts, { takesRaw }: Want): boolean {
    return (takesRaw || !isRaw) && (rulesVersion ?? this.#rules.version) === this.#rules.version;
  }

  /**
   * Reads a file. If `patience` runs out first it gives nothing, and the reading goes on, so that
   * no document is too slow to be searched in the end.
   */
  async learn(
    scope: Scope,
    { place, patience }: { place: Place; patience?: Patience },
  ): Promise<Facts | undefined> {
    const { real } = place;
    const info = attempt(() => Deno.lstatSync(real));
    // Work that began earlier may have read what the file no longer holds.
    const version = info && versionOf(info);
    const key = `${version} ${this.#rules.version} ${real}`;
    let work = this.#underWay.get(key);
    if (!work) {
      work = this.#study(this.chores.detach(scope), place).finally(() =>
        this.#underWay.delete(key)
      );
      if (version) this.#underWay.set(key, work);
    }
    return await (patience ? this.chores.wait(work, patience) : work);
  }

  /** Writes out what `--keep-index` has yet to keep. */
  flush(): void {
    this.#kept?.flush();
  }

  async #study(scope: Scope, place: Place): Promise<Facts> {
    try {
      const facts = await study(scope, place);
      this.#kept?.put(place.real, facts);
      return this.#hold(place.real, facts);
    } catch (error) {
      scope.signal.throwIfAborted();
      // The system's refusal says nothing of the content, and may be gone by the next call.
      const problem = isMisnamed(place.real)
        ? NOT_UTF8
        : causeOf(error) ?? "its reader failed; try read_file";
      return { version: undefined, kind: "unreadable", problem };
    }
  }

  #hold(real: string, facts: Facts): Facts {
    const { version, signature, extract } = facts;
    if (!version) return facts;
    const weight = ENTRY_BYTES + 2 * real.length;
    const rest = extract ? { ...facts, extract: undefined } : facts;
    this.isFull = !this.#facts.set(real, rest, weight + (signature?.byteLength ?? 0));
    if (extract) {
      const size = weight + extract.bytes.length + 100 * extract.sections.length;
      this.#extracts.set(real, { signature, extract }, size);
    }
    return facts;
  }
}
