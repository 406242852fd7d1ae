import type { Policy } from "../policy/policy.ts";
import { writeAll } from "../write_all.ts";
import { maskSecrets } from "./secrets.ts";

type Level = Exclude<Policy["logLevel"], "off">;

const RANK: Record<Policy["logLevel"], number> = { debug: 0, info: 1, warn: 2, error: 3, off: 4 };

/** Escapes whatever could end a line, drive a terminal or reorder what a reader sees. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (char) =>
      char.split("").map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
        .join(""),
  );
}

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
