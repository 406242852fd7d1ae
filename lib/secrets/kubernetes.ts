/** In a Kubernetes Secret, every value under `data` or `stringData` is secret, whatever its name. */

import { looksRandom } from "./randomness.ts";
import type { Rule, Scan } from "./scan.ts";

/** How far the manifest's `kind` may lie from its data, and the data's last entry from its first. */
const NEAR = 7000;

const BLOCK = /(?<=(?:^|\n)( {0,12})(?:data|stringData):)\r?\n/y;
const ENTRY = /( {1,16})[\w.-]{1,253}: ["']?([^\s"']*)["']?\r?(?:\n|$)/dy;
const KIND = /(?:^|\n) {0,12}(?:- )?kind: ["']?(\w+)/g;

function isSecret(text: string, at: number): boolean {
  const before = text.slice(Math.max(0, at - NEAR), at);
  const kind = before.lastIndexOf("kind: Secret");
  if (kind >= 0 && !/\n---|\n {0,2}kind: /.test(before.slice(kind))) return true;
  // Sorted keys, as kubectl prints them, put the kind after the data.
  const after = text.slice(at, at + NEAR);
  KIND.lastIndex = 0;
  const next = KIND.exec(after);
  return next?.[1] === "Secret" && !after.slice(0, next.index).includes("\n---");
}

function look(scan: Scan, _: number, after: number): void {
  const block = scan.match(BLOCK, after);
  if (!block) return;
  let isKnown = false;
  for (let at = after + block[0].length;;) {
    const entry = scan.match(ENTRY, at);
    if (!entry || entry[1].length <= block[1].length) return;
    at += entry[0].length;
    if (at - after > NEAR) return;
    if (!/^[A-Za-z\d+/]{8,}={0,2}$/.test(entry[2]) || !looksRandom(entry[2])) continue;
    if (!(isKnown ||= isSecret(scan.text, after))) return;
    scan.add("secret", ...entry.indices![2]!);
  }
}

export const KUBERNETES_RULE: Rule = { cues: ["data:", "Data:"], look };
