interface Answer {
  id?: number;
  result?: { content?: { text: string }[]; isError?: boolean };
  error?: { message: string };
}

/** The least client that will do, so that its own time weighs little. */
export class Client implements AsyncDisposable {
  readonly #child: Deno.ChildProcess;
  readonly #writer: WritableStreamDefaultWriter<Uint8Array>;
  readonly #waiting = new Map<unknown, (answer: Answer) => void>();
  readonly #encoder = new TextEncoder();
  #unsent = "";
  #nextId = 0;

  constructor([command, ...args]: string[]) {
    const pipes = { stdin: "piped", stdout: "piped", stderr: "null" } as const;
    // As in the commands that `config` prints: Deno would ask its own site for a newer version.
    const env = { DENO_NO_UPDATE_CHECK: "1" };
    this.#child = new Deno.Command(command, { args, env, ...pipes }).spawn();
    this.#writer = this.#child.stdin.getWriter();
    this.#listen();
  }

  async shakeHands(): Promise<this> {
    const clientInfo = { name: "bench", version: "1" };
    await this.request("initialize", {
      protocolVersion: "2025-11-25",
      capabilities: {},
      clientInfo,
    });
    this.#send({ method: "notifications/initialized" });
    await this.request("tools/list", {});
    return this;
  }

  request(method: string, params: object): Promise<Answer> {
    const id = this.#nextId++;
    this.#send({ id, method, params });
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  /** The text of a result. A failure would be quick, so it ends the run. */
  async call(name: string, args: object): Promise<string> {
    const { result, error } = await this.request("tools/call", { name, arguments: args });
    const text = result?.content?.[0].text ?? error?.message ?? "";
    if (!result || result.isError) throw new Error(`Cannot measure ${name}: ${text}`);
    return text;
  }

  get pid(): number {
    return this.#child.pid;
  }

  peakMegabytes(): number {
    const status = Deno.readTextFileSync(`/proc/${this.pid}/status`);
    return Number(status.match(/VmHWM:\s*(\d+)/)![1]) / 1024;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#writer.close();
    await this.#child.status;
  }

  #send(message: object): void {
    if (this.#unsent === "") {
      queueMicrotask(() => {
        this.#writer.write(this.#encoder.encode(this.#unsent));
        this.#unsent = "";
      });
    }
    this.#unsent += `${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`;
  }

  async #listen(): Promise<void> {
    const decoder = new TextDecoder();
    let rest = "";
    for await (const chunk of this.#child.stdout) {
      const lines = (rest + decoder.decode(chunk, { stream: true })).split("\n");
      rest = lines.pop()!;
      for (const line of lines) {
        const answer: Answer = JSON.parse(line);
        this.#waiting.get(answer.id)?.(answer);
        this.#waiting.delete(answer.id);
      }
    }
    for (const settle of this.#waiting.values()) settle({ error: { message: "the server ended" } });
  }
}
