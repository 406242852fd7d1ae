/**
 * Private keys in any layout. What a diff, a log or a string literal puts between a key's lines is
 * not parsed: the lines are the runs of Base64 that follow a header or lead up to a footer.
 */

import { looksRandom } from "./randomness.ts";
import { REACH, type Rule, type Scan } from "./scan.ts";

type Span = [start: number, end: number];

/** The most text between two lines of a key. */
const GAP = 400;

/** The rest of a header or footer, from the end of its cue. The group is its first word. */
const MARKER = /(?<=---- ?(BEGIN|END) ?[A-Z\d ]{11,50})(?: BLOCK)? ?-{4,5}/y;

/** How RSA, PKCS #8, EC, Ed25519 and OpenSSH keys begin in Base64, for one with no header. */
const OPENING =
  /MII...IBA(?:AK[BC]|DANBgkqhkiG9w0BAQEFAAS)|MIG.AgEAM..GByqGSM49|MHcCAQEEI|MIGkAgEBBD|MC4CAQAwBQYDK2V|b3BlbnNzaC1rZXktdjE/y;

/** An escape that parts lines, or else a run of Base64, in which JSON may escape `/`, `+` and `=`. */
const PIECE =
  /\\{1,4}[nrt]|\\u000[aAdD]|&#\w{2,3};|%0[AD]|\[[\d;]{1,20}m|((?:[A-Za-z\d+/]|\\{1,3}\/|\\u002[bBfF])+(?:=|\\u003[dD]){0,2})/g;

const ENCODED = /[A-Za-z\d+/=]+/y;

/** The runs of Base64 from `from` to `to`. */
function* piecesOf(text: string, from: number, to: number): Generator<Span> {
  for (const { 1: run, index } of text.slice(from, to).matchAll(PIECE)) {
    if (run) yield [from + index, from + index + run.length];
  }
}

function isLine(text: string, [start, end]: Span): boolean {
  if (end - start < 16) return false;
  const run = text.slice(start, Math.min(end, start + 100));
  // OpenSSH's first lines are mostly padding, which does not look random.
  return run.includes("AAAA") || /[a-z]/.test(run) && /[A-Z]/.test(run) && looksRandom(run) ||
    run.length >= 60 && !/^[\da-f]+$|\/.*\/.*\/.*\//.test(run);
}

/** A key's last line may be too short to judge, but it ends as the line before it does. */
function isLastLine(text: string, [start, end]: Span, previous: Span): boolean {
  const isPadded = text[end - 1] === "=" && (end - start) % 4 === 0 && !/\w/.test(text.charAt(end));
  return isPadded || text[end] === text[previous[1]] && text[start - 1] === text[previous[0] - 1] ||
    /^(?:(?<=\\)[nr]|\W){0,200}?---- ?END/.test(text.slice(end, end + 220));
}

function maskLine(scan: Scan, [start, end]: Span): void {
  // The sign of a diff's added line stays. If it was the key's own, it tells next to nothing.
  const isSigned = scan.text[start] === "+" && scan.text[start - 1] === "\n" && end > start + 1;
  scan.add("private-key", isSigned ? start + 1 : start, end);
}

/** Masks the lines that follow `from`, up to a marker or a long gap. */
function maskOnwards(scan: Scan, from: number, to: number): void {
  const { text } = scan;
  let last: Span | undefined;
  let reached = from;
  for (const piece of piecesOf(text, from, to)) {
    const [start, end] = piece;
    if (start - (last?.[1] ?? from) > GAP || text.slice(reached, start).includes("----")) return;
    reached = end;
    if (isLine(text, piece)) maskLine(scan, last = piece);
    else if (last && isLastLine(text, piece, last)) maskLine(scan, piece);
  }
}

/** Masks the lines that lead up to a footer, for when the header is far away or cut off. */
function maskBackwards(scan: Scan, footer: number): void {
  const { text } = scan;
  const limit = Math.max(0, footer - REACH);
  const from = limit + text.slice(limit, footer).lastIndexOf("----") + 1;
  let lines: Span[] = [];
  let last: Span | undefined;
  for (const piece of piecesOf(text, from, footer)) {
    if (last && piece[0] - last[1] > GAP) [lines, last] = [[], undefined];
    if (isLine(text, piece)) lines.push(last = piece);
    else if (last && isLastLine(text, piece, last)) lines.push(piece);
  }
  if (last && footer - last[1] <= GAP) { for (const line of lines) maskLine(scan, line); }
}

function atMarker(scan: Scan, at: number, after: number): void {
  const marker = scan.match(MARKER, after);
  if (!marker) return;
  if (marker[1] === "BEGIN") return void scan.keys.push(after + marker[0].length);
  let start = scan.text.lastIndexOf("----", at);
  if (scan.text[start - 1] === "-") start--;
  // On a diff's removed line, there is one dash more.
  maskBackwards(scan, scan.text[start - 1] === "-" ? start - 1 : start);
}

function atOpening(scan: Scan, at: number): void {
  if (!scan.match(OPENING, at) || !scan.startsWord(at)) return;
  const before = scan.text.slice(Math.max(0, at - 6), at);
  if (!/(?:[^\n]\+|\/|\\u002.)$/.test(before)) scan.keys.push(at);
}

/** A whole PEM file in Base64, as in a kubeconfig. */
function atEncoded(scan: Scan, at: number): void {
  const head = scan.match(/[A-Za-z\d+/]{64}/y, at)?.[0];
  if (!head || !atob(head).includes("PRIVATE KEY")) return;
  const end = scan.endOfRun(ENCODED, at);
  scan.add("private-key", at, end);
  // Only a wrapped one goes on.
  if (end - at <= 76) scan.keys.push(end);
}

/** Each key's lines end where the next key starts, so that no text is walked twice. */
export function maskKeys(scan: Scan): void {
  for (const [at, from] of scan.keys.sort((a, b) => a - b).entries()) {
    maskOnwards(scan, from, Math.min(from + REACH, scan.keys[at + 1] ?? Infinity));
  }
}

export function privateKeyRules(): Rule[] {
  return [
    { cues: ["PRIVATE KEY"], look: atMarker },
    { cues: ["MII", "MIG", "MHc", "MC4", "b3Bl"], look: atOpening },
    { cues: ["LS0tLS1CRUdJTi"], look: atEncoded },
    { cues: ["Private-Lines:"], look: (scan, _, after) => void scan.keys.push(after) },
  ];
}
