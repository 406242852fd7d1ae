import { Peer, until } from "./peer.ts";

/** Calls `take` with each line of a stream, and resolves at its end. */
export async function eachLine(stream, take) {
  let rest = "";
  for await (const chunk of stream.pipeThrough(new TextDecoderStream())) {
    const lines = chunk.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    lines.forEach((line) => take(line));
  }
  if (rest) take(rest);
}

/** A server process, and a client on its stdio. */
export class Child extends Peer {
  stderr = [];
  /** Resolves to the exit status, once all output is read. */
  ended;
  #stdin;

  constructor({ command, ...options }) {
    super((message) => this.raw(`${JSON.stringify(message)}\n`));
    const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" };
    this.process = new Deno.Command(command, { ...options, ...pipes, clearEnv: true }).spawn();
    this.#stdin = this.process.stdin.getWriter();
    this.ended = Promise.all([
      this.process.status,
      // A line that is not JSON fails the test here.
      eachLine(this.process.stdout, (line) => this.hear(JSON.parse(line))),
      eachLine(this.process.stderr, (line) => this.stderr.push(line)),
    ]).then(([status]) => {
      this.hangUp(`The server ended with ${status.code}: ${this.stderr.join("\n")}`);
      return status;
    });
  }

  raw(data) {
    const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
    return this.#stdin.write(bytes).catch(() => {});
  }

  get logs() {
    return this.stderr.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
  }

  /** The log record number `index` of an event, once there is one. */
  logged(event, index = 0) {
    return until(
      () => this.logs.filter((record) => record.event === event)[index],
      () => `${event} in ${this.stderr.join("\n")}`,
    );
  }

  /** Ends the input, and resolves to the exit status. */
  async finish() {
    await this.#stdin.close().catch(() => {});
    return this.ended;
  }

  kill() {
    try {
      this.process.kill("SIGKILL");
    } catch {
      // It has ended by itself.
    }
    return this.finish();
  }

  /** Resident memory in megabytes, now or at its peak. Only Linux tells. */
  memory(which = "VmRSS") {
    return megabytesOf(this.process.pid, which);
  }
}

export function megabytesOf(pid, which) {
  const status = Deno.readTextFileSync(`/proc/${pid}/status`);
  return Number(status.match(new RegExp(`${which}:\\s*(\\d+)`))[1]) / 1024;
}
