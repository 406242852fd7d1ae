import { assert, assertEquals } from "@std/assert";

export const STATELESS = "2026-07-28";
export const REVISIONS = ["2024-11-05", "2025-03-26", "2025-06-18", "2025-11-25", STATELESS];

/** Only a hang takes this long. */
export const PATIENCE_MS = 60_000;

export function meta(capabilities = {}, extra = {}) {
  return {
    "io.modelcontextprotocol/protocolVersion": STATELESS,
    "io.modelcontextprotocol/clientCapabilities": capabilities,
    "io.modelcontextprotocol/clientInfo": { name: "tester", version: "1" },
    ...extra,
  };
}

export function hello(protocolVersion = "2025-11-25", capabilities = {}) {
  return { protocolVersion, capabilities, clientInfo: { name: "tester", version: "1" } };
}

export function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Resolves to the first truthy value of `look`. */
export async function until(look, describe = () => String(look)) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await pause(5)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${describe()}`);
}

/** A bare MCP client, which shows what is on the wire. `write` carries one message to the server. */
export class Peer {
  /** What the server sent, apart from the answers that `request` took. */
  heard = [];
  /** Answers the server's questions, by method. */
  answers = {};
  #waiting = new Map();
  #nextId = 1000;
  #meta;

  constructor(readonly write) {}

  hear(message) {
    const settle = message.method === undefined && this.#waiting.get(message.id);
    if (settle) return settle(message);
    this.heard.push(message);
    const answer = "id" in message && this.answers[message.method];
    if (answer) this.send({ id: message.id, result: answer(message.params) });
  }

  /** Fails every open request, as nothing more will come. */
  hangUp(why) {
    for (const settle of this.#waiting.values()) settle(Promise.reject(new Error(why)));
  }

  send(message) {
    return this.write({ jsonrpc: "2.0", ...message });
  }

  async request(method, params = {}) {
    const id = this.#nextId++;
    const { promise, resolve, reject } = Promise.withResolvers();
    const timer = setTimeout(() => reject(new Error(`No answer to ${method}`)), PATIENCE_MS);
    this.#waiting.set(id, resolve);
    const _meta = this.#meta && { ...this.#meta, ...params._meta };
    this.send({ id, method, params: _meta ? { ...params, _meta } : params });
    try {
      return await promise;
    } finally {
      clearTimeout(timer);
      this.#waiting.delete(id);
    }
  }

  /** Starts to speak a revision. */
  async begin(revision = "2025-11-25", capabilities = {}) {
    if (revision === STATELESS) this.#meta = meta(capabilities);
    else {
      await this.result("initialize", hello(revision, capabilities));
      this.send({ method: "notifications/initialized" });
    }
    return this;
  }

  /** The result of a request, after any `input_required` round trips. */
  async result(method, params = {}) {
    const { result, error } = await this.request(method, params);
    assertEquals(error, undefined);
    if (result.resultType !== "input_required") return result;
    const inputResponses = Object.fromEntries(
      Object.entries(result.inputRequests).map((
        [key, asked],
      ) => [key, this.answers[asked.method](asked.params)]),
    );
    return this.result(method, { ...params, inputResponses, requestState: result.requestState });
  }

  call(name, args) {
    return this.result("tools/call", { name, arguments: args });
  }

  /** The text of a call that must succeed. */
  async text(name, args) {
    const result = await this.call(name, args);
    assertEquals(result.isError, false, textOf(result));
    return textOf(result);
  }

  /** The text of a call that must fail. */
  async failure(name, args) {
    const result = await this.call(name, args);
    assertEquals(result.isError, true, `It succeeded: ${textOf(result)}`);
    return textOf(result);
  }

  /** The error of a request that must get one. */
  async error(method, params) {
    const { error, result } = await this.request(method, params);
    assert(error, `It succeeded: ${JSON.stringify(result)}`);
    return error;
  }

  async toolNames() {
    return (await this.result("tools/list")).tools.map(({ name }) => name);
  }

  /** Takes the first message with this method, or that passes this test, once there is one. */
  async take(wanted = () => true) {
    const test = typeof wanted === "string" ? ({ method }) => method === wanted : wanted;
    const found = await until(
      () => this.heard.find(test),
      () => `${wanted} among ${JSON.stringify(this.heard)}`,
    );
    this.heard.splice(this.heard.indexOf(found), 1);
    return found;
  }
}

export function textOf({ content }) {
  return content.map(({ text }) => text ?? "").join("");
}
