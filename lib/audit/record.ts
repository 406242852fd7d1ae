/** The format of the audit log. `docs/audit.md` describes it for readers. */

import { isObject } from "../base/json.ts";
import { printable } from "../base/printable.ts";
import { sha256 } from "../base/sha256.ts";

export const AUDIT_VERSION = 1;

/** What a log's first record follows. */
export const CHAIN_START = "0".repeat(64);

/** What is recorded of one call. */
export interface Entry {
  /** The same in the two records of a call that has a `started` one. */
  id: string;
  client: string;
  token?: string;
  kind: string;
  name: string;
  action: string;
  arguments: unknown;
  /** The real path of every file that the call used. */
  files?: { read?: string[]; changed?: string[] };
  decision: "allow" | "deny";
  rule: string;
  outcome: "started" | "ok" | "error" | "refused" | "asked" | "cancelled";
  durationMs: number;
}

/** What ties a record to the lines before it. */
export interface Link {
  /** The `hash` of the last whole record. */
  prev: string;
  /** The SHA-256 of what a killed writer left after that record, if it left anything. */
  torn?: string;
}

export interface AuditRecord extends Entry, Link {
  version: number;
  time: string;
  hash: string;
}

const SEAL = /,"hash":"([0-9a-f]{64})"\}$/;
const OPENING = '{"version":';

/** One line, without its line end. `hash` comes last and covers the line as it is without it. */
export async function sealRecord(entry: Entry, link: Link): Promise<string> {
  const time = new Date().toISOString();
  const body = printable(JSON.stringify({ version: AUDIT_VERSION, time, ...entry, ...link }));
  return `${body.slice(0, -1)},"hash":"${await sha256(body)}"}`;
}

/** The record in a line, or `undefined` if the line is not a whole one. Its hash is not checked. */
export function parseRecord(line: string): AuditRecord | undefined {
  try {
    const record: unknown = JSON.parse(line);
    return isObject(record) && typeof record.hash === "string"
      ? record as unknown as AuditRecord
      : undefined;
  } catch {
    return undefined;
  }
}

export async function isIntact(line: string): Promise<boolean> {
  const seal = SEAL.exec(line);
  return seal !== null && seal[1] === await sha256(`${line.slice(0, seal.index)}}`);
}

/** Whether a writer that was killed could have left this. */
export function isFragment(line: string): boolean {
  return line !== "" && OPENING.startsWith(line.slice(0, OPENING.length)) && !SEAL.test(line);
}

export function digestOfFragments(fragments: string[]): Promise<string> | undefined {
  return fragments.length > 0 ? sha256(fragments.join("\n")) : undefined;
}
