import { quote } from "../base/failure.ts";
import { UsageError } from "./output.ts";

const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** The time that `--since` names, in milliseconds since 1970. */
export function parseSince(since: string): number {
  const [, amount, unit] = since.match(/^(\d+)([smhd])$/) ?? [];
  if (unit) return Date.now() - Number(amount) * UNIT_MS[unit];
  const time = /^\d{4}-/.test(since) ? Date.parse(since) : NaN;
  if (!Number.isNaN(time)) return time;
  throw new UsageError(`Cannot use --since ${quote(since)}: write 2026-12-01, 30m, 12h or 7d`);
}
