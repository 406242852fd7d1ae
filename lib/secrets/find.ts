/** Finds and masks secrets, by their shape or by their name. It is best effort: see docs/masking.md. */

import { atName } from "./assignments.ts";
import { KUBERNETES_RULE } from "./kubernetes.ts";
import { NAME_CUES } from "./names.ts";
import { maskKeys, privateKeyRules } from "./private_keys.ts";
import { type Rule, Scan, Scanner, type Secret } from "./scan.ts";
import { likelyShapeRules, SHAPE_KINDS, sureShapeRules } from "./shapes.ts";
import { maskColumns, noteHeader } from "./tables.ts";
import { TOKEN_KINDS, tokenRules } from "./tokens.ts";

export type { Secret };

/** Whether a character is masked depends on no text further from it than this. */
export const MASK_MARGIN = 16_384;

/** The kinds of a secret that is known only by its name. */
const VAGUE_KINDS = ["password", "secret"];

/** Every label that masking can write. */
export const MASKS: readonly string[] = [
  ...new Set([...VAGUE_KINDS, "private-key", ...TOKEN_KINDS, ...SHAPE_KINDS]),
].map((kind) => `[masked:${kind}]`);

let scanner: Scanner | undefined;
let sureScanner: Scanner | undefined;

function sureRules(): Rule[] {
  return [...privateKeyRules(), ...tokenRules(), ...sureShapeRules()];
}

/** The secrets in a text, in order and apart. None spans a line end, so masking keeps line numbers. */
export function findSecrets(text: string): Secret[] {
  scanner ??= new Scanner([
    ...sureRules(),
    ...likelyShapeRules(),
    KUBERNETES_RULE,
    { cues: NAME_CUES, look: atNameOrTitle },
  ]);
  const scan = new Scan(text);
  scanner.run(scan);
  maskKeys(scan);
  maskColumns(scan);
  return separate(scan.found);
}

/**
 * Most cues are in prose, in a longer word or before a bracket or a member. A short word that
 * follows may still be "is", "value", a type or more of a title.
 */
const NO_NAME =
  /(?!wor[dt]|wd|phrase|code|ential|orization|s)[a-z]|[a-z]{0,9}(?:[.)]| (?!is|value)[a-z]{1,7}(?:[.:]| [a-z]+ [a-z]+ ))/y;

function atNameOrTitle(scan: Scan, at: number, after: number): void {
  if (scan.match(NO_NAME, after)) return;
  atName(scan, at, after);
  noteHeader(scan, at, after);
}

/**
 * Gives each character to the first span that covers it. Joining spans instead would let a chain of
 * them carry a kind beyond the margin.
 */
function separate(found: Secret[]): Secret[] {
  found.sort((a, b) => a.start - b.start || b.end - a.end || vagueness(a) - vagueness(b));
  const secrets: Secret[] = [];
  let reached = 0;
  for (const { start, end, kind } of found) {
    if (end <= reached) continue;
    secrets.push({ start: Math.max(start, reached), end, kind });
    reached = end;
  }
  return secrets;
}

/** Of two rules that find the same span, the one that knows its issuer names it. */
function vagueness({ kind }: Secret): number {
  return VAGUE_KINDS.indexOf(kind);
}

/** A slice of `text` with secrets masked. The text around the slice helps to recognise them. */
export function maskBetween(text: string, from: number, to: number): string {
  let masked = "";
  let at = from;
  for (const { start, end, kind } of findSecrets(text)) {
    if (end <= from || start >= to) continue;
    masked += `${text.slice(at, Math.max(at, start))}[masked:${kind}]`;
    at = end;
  }
  return masked + text.slice(at, Math.max(at, to));
}

export function maskSecrets(text: string): string {
  return maskBetween(text, 0, text.length);
}

export function hasMask(text: string): boolean {
  return /\[masked(?::[a-z-]+)?\]/.test(text);
}

/**
 * The kind of secret that a query or a URL holds, plainly or percent-encoded. A name is not enough
 * here: ordinary URLs carry signatures and tokens.
 */
export function secretIn(text: string): string | undefined {
  const decoded = text.replace(
    /%([0-7][\da-f])/gi,
    (_, hex) => String.fromCharCode(parseInt(hex, 16)),
  );
  const scan = new Scan([text, decoded, decoded.replaceAll("+", " ")].join("\n"));
  (sureScanner ??= new Scanner(sureRules())).run(scan);
  maskKeys(scan);
  return scan.found[0]?.kind;
}
