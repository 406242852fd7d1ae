import { pack, toBase64Url, unpack } from "../base/base64url.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import { invalidParams } from "./jsonrpc.ts";

/** How long a person may take to answer. */
export const ANSWER_TIMEOUT_MS = 10 * 60_000;

/** What a stateless exchange must remember between round trips. */
export interface RequestState {
  answers: JsonObject;
  /** The keys of the questions that are now open. */
  asked: string[];
}

/**
 * Signs the state that travels through the client. The request and its token are signed with it
 * but not sent, so a state is good for that request alone.
 */
export class StateSigner {
  readonly #secret: string | undefined;
  #key: Promise<CryptoKey> | undefined;

  /** Replicas share a `secret`. Without one, only this process can read its own states. */
  constructor(secret?: string) {
    this.#secret = secret;
  }

  async seal(state: RequestState, request: unknown, now: number = Date.now()): Promise<string> {
    const payload = pack({ ...state, expires: now + ANSWER_TIMEOUT_MS });
    return `${payload}.${await this.#sign(payload, request)}`;
  }

  async open(sealed: string, request: unknown, now: number = Date.now()): Promise<RequestState> {
    const [payload] = sealed.split(".", 1);
    const expected = `${payload}.${await this.#sign(payload, request)}`;
    // Comparing keyed digests of both tells a timing observer nothing about the signature.
    if (await this.#sign(sealed, null) !== await this.#sign(expected, null)) {
      throw invalidParams(
        "Invalid requestState: it was altered or belongs to another request; retry without it",
      );
    }
    const state = unpack(payload) as RequestState & { expires: number };
    if (state.expires < now) {
      throw invalidParams("Invalid requestState: it has expired; retry without it");
    }
    return state;
  }

  async #sign(payload: string, request: unknown): Promise<string> {
    const encoder = new TextEncoder();
    this.#key ??= crypto.subtle.importKey(
      "raw",
      this.#secret ? encoder.encode(this.#secret) : crypto.getRandomValues(new Uint8Array(32)),
      { name: "HMAC", hash: "SHA-256" },
      false,
      ["sign"],
    );
    const signed = encoder.encode(JSON.stringify([payload, request], sortKeys));
    return toBase64Url(new Uint8Array(await crypto.subtle.sign("HMAC", await this.#key, signed)));
  }
}

/** A client may reorder the members of its arguments when it retries. */
function sortKeys(_key: string, value: unknown): unknown {
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1));
}
