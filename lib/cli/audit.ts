import { readLog, verifyLog } from "../audit/reader.ts";
import { type AuditRecord, parseRecord } from "../audit/record.ts";
import { quote } from "../base/failure.ts";
import { printable } from "../base/printable.ts";
import { absolutePath } from "../policy/environment.ts";
import type { CommandLine } from "./flags.ts";
import type { AUDIT_OPTIONS } from "./options.ts";
import { print, printError, UsageError } from "./output.ts";
import { parseSince } from "./since.ts";

type Filters = CommandLine<keyof typeof AUDIT_OPTIONS>["flags"];

export async function audit([action, file, extra]: string[], filters: Filters): Promise<void> {
  if (action !== "show" && action !== "verify" || !file || extra !== undefined) {
    throw new UsageError('Cannot read the audit log: say "audit show FILE" or "audit verify FILE"');
  }
  if (action === "show") return await show(absolutePath(file), filters);
  const { records, fragments, fromStart, lastHash } = await verifyLog(absolutePath(file));
  print(`The audit log is intact: ${records} record${records === 1 ? "" : "s"}.`);
  if (!fromStart) print("Older records were removed by rotation.");
  if (fragments > 0) print(`Lines left unfinished by a writer that was killed: ${fragments}.`);
  if (lastHash) print(`Last hash: ${lastHash}`);
}

async function show(file: string, filters: Filters): Promise<void> {
  const wanted = compileFilter(filters);
  const headings = ["TIME", "CLIENT", "NAME", "OUTCOME", "MS", "ARGUMENTS AND RULE"];
  /** Calls that have started. One that is still here at the end was never finished. */
  const started = new Map<string, AuditRecord>();
  let shown = 0;
  function showRow(record: AuditRecord): void {
    if (shown++ === 0) print(row(headings));
    print(row(cellsOf(record)));
  }
  for await (const { text, file: name, number } of readLog(file)) {
    const record = parseRecord(text);
    if (!record) {
      printError(`Line ${number} of ${quote(name)} is not a whole record`);
      continue;
    }
    started.delete(record.id);
    if (!wanted(record, text)) continue;
    if (filters.json) print(text);
    else if (record.outcome === "started") started.set(record.id, record);
    else showRow(record);
  }
  started.forEach(showRow);
  if (shown === 0 && !filters.json) printError("No records match.");
}

function compileFilter(filters: Filters): (record: AuditRecord, line: string) => boolean {
  const [tool, client, since, grep] = [filters.tool, filters.client, filters.since, filters.grep]
    .map((values) => values?.[0]);
  const from = since === undefined ? 0 : parseSince(since);
  return (record, line) =>
    (!tool || record.name === tool) &&
    (!client || record.client === client || record.token === client) &&
    (!filters.denied || record.decision === "deny") &&
    (!since || Date.parse(record.time) >= from) &&
    (!grep || line.includes(grep));
}

function cellsOf(record: AuditRecord): string[] {
  const { time, client, token, name, outcome, durationMs, decision, rule } = record;
  return [
    String(time).replace(/\.\d+/, ""),
    token ?? client,
    name,
    outcome,
    Number(durationMs).toFixed(1),
    [
      JSON.stringify(record.arguments),
      ...decision === "deny" ? [`[${rule}]`] : [],
      ...Object.entries(record.files ?? {}).map(([use, paths]) =>
        `${use} ${JSON.stringify(paths)}`
      ),
    ].join("  "),
  ].map((cell) => printable(String(cell)));
}

function row([time, client, name, outcome, ms, rest]: string[]): string {
  const cells = [
    time.padEnd(20),
    client.slice(0, 21).padEnd(21),
    name.padEnd(16),
    outcome.padEnd(9),
  ];
  return [...cells, ms.padStart(7), rest].join("  ");
}
