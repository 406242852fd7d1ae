const PREFIX = "mcp_secure_local";
const BUCKET_SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 30];

interface Series {
  calls: number;
  errors: number;
  refusals: number;
  seconds: number;
  buckets: number[];
}

/** Counts for Prometheus. Labels are names of defined features, so a client cannot add any. */
export class Metrics {
  failedLogins = 0;
  readonly #series = new Map<string, Series>();

  record(name: string, call: { seconds: number; failed: boolean; refused: boolean }): void {
    let series = this.#series.get(name);
    if (!series) {
      series = {
        calls: 0,
        errors: 0,
        refusals: 0,
        seconds: 0,
        buckets: BUCKET_SECONDS.map(() => 0),
      };
      this.#series.set(name, series);
    }
    series.calls++;
    series.errors += Number(call.failed);
    series.refusals += Number(call.refused);
    series.seconds += call.seconds;
    for (let at = 0; at < BUCKET_SECONDS.length; at++) {
      if (call.seconds <= BUCKET_SECONDS[at]) series.buckets[at]++;
    }
  }

  /** The text exposition format. */
  render(): string {
    const all = [...this.#series].map(([name, series]) => (
      { ...series, label: `name="${name.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"` }
    ));
    const each = (key: "calls" | "errors" | "refusals"): string[] =>
      all.map((series) => `{${series.label}} ${series[key]}`);
    const durations = all.flatMap(({ label, buckets, calls, seconds }) => [
      ...buckets.map((count, at) => `_bucket{${label},le="${BUCKET_SECONDS[at]}"} ${count}`),
      `_bucket{${label},le="+Inf"} ${calls}`,
      `_sum{${label}} ${seconds}`,
      `_count{${label}} ${calls}`,
    ]);
    const { rss, heapUsed } = Deno.memoryUsage();
    const families: [name: string, type: string, help: string, samples: string[]][] = [
      ["calls_total", "counter", "Calls of a tool, resource or prompt.", each("calls")],
      ["errors_total", "counter", "Calls that failed or were refused.", each("errors")],
      ["refusals_total", "counter", "Calls that a rule refused.", each("refusals")],
      ["call_duration_seconds", "histogram", "Time from arrival to answer.", durations],
      ["failed_logins_total", "counter", "Requests with no valid token.", [
        ` ${this.failedLogins}`,
      ]],
      ["resident_memory_bytes", "gauge", "Memory of the whole process.", [` ${rss}`]],
      ["heap_used_bytes", "gauge", "JavaScript heap of the main thread.", [` ${heapUsed}`]],
    ];
    return families.flatMap(([name, type, help, samples]) => [
      `# HELP ${PREFIX}_${name} ${help}\n`,
      `# TYPE ${PREFIX}_${name} ${type}\n`,
      ...samples.map((sample) => `${PREFIX}_${name}${sample}\n`),
    ]).join("");
  }
}
