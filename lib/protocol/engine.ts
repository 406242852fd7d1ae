/** What the protocol needs from the layers behind it. Nothing here knows about files or workers. */

import type { Call, Outcome } from "./call.ts";
import type { Catalog } from "./catalog.ts";
import type { Contracts } from "./contract.ts";
import type { Definition } from "./definition.ts";
import type { StateSigner } from "./request_state.ts";

/** A finished request, for the log. */
export interface RequestReport {
  method: string;
  milliseconds: number;
  errorCode?: number;
}

/** The inside of a server. */
export interface Engine {
  readonly info: { name: string; version: string; title?: string };
  readonly catalog: Catalog;
  readonly contracts: Contracts;
  readonly signer: StateSigner;
  readonly pageSize: number;
  readonly limits: { readonly messageBytes: number; readonly messageDepth: number };
  /** Grows whenever a new policy changes what is granted. */
  readonly grantsVersion: number;
  /** Aborts when the server closes, which ends every transport. */
  readonly closed: AbortSignal;
  /** Whether a definition is listed to the holder of a token. */
  offers(definition: Definition, token: string | undefined): boolean;
  /** The advice for the model of the holder of a token. */
  instructionsFor(token: string | undefined): string | undefined;
  /** Runs a call through the guards. It never rejects. */
  run(call: Call): Promise<Outcome>;
  /** While too many calls wait for their turn, a promise that resolves once there is room. */
  congestion(): Promise<void> | undefined;
  reportRequest(report: RequestReport): void;
  reportError(error: unknown): void;
}
