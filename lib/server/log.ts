import { printable } from "../base/printable.ts";
import { writeAll } from "../base/write_all.ts";
import type { Policy } from "../policy/policy.ts";
import { maskSecrets } from "../secrets/find.ts";

type Level = Exclude<Policy["logLevel"], "off">;

const RANK: Record<Policy["logLevel"], number> = { debug: 0, info: 1, warn: 2, error: 3, off: 4 };

/** Writes one JSON object a line to stderr. */
export class Log {
  level: Policy["logLevel"] = "info";

  wants(level: Level): boolean {
    return RANK[level] >= RANK[this.level];
  }

  write(level: Level, event: string, fields: Record<string, unknown>): void {
    if (!this.wants(level)) return;
    const line = JSON.stringify(
      { time: new Date().toISOString(), level, event, ...fields },
      (_, value) => typeof value === "string" ? maskSecrets(value).slice(0, 4096) : value,
    );
    try {
      writeAll(Deno.stderr, new TextEncoder().encode(`${printable(line)}\n`));
    } catch {
      // A client that has closed our stderr can still be served.
    }
  }
}
