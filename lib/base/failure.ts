import { printable } from "./printable.ts";

/** Options for {@linkcode Failure}. */
export interface FailureOptions {
  /** The policy rule that refused the action. It marks the failure as a refusal in the logs. */
  rule?: string;
}

/**
 * An expected failure, whose message is shown to the client. Any other error that a handler throws
 * is logged, and the client learns only that something went wrong.
 *
 * @example
 * ```ts
 * import { Failure } from "@mcp-secure-local/server";
 *
 * const failure = new Failure('Cannot book "Monday": the day is full; try another');
 * ```
 */
export class Failure extends Error {
  /** The policy rule that refused the action, if one did. */
  readonly rule: string | undefined;

  /** Creates a failure. A good message names the action, the cause and the way out. */
  constructor(message: string, options: FailureOptions = {}) {
    super(message);
    this.name = "Failure";
    this.rule = options.rule;
  }
}

/** Quotes an untrusted value for a message, on one line and at a bounded length. */
export function quote(value: string): string {
  return printable(JSON.stringify(value.length > 300 ? `${value.slice(0, 300)}…` : value));
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What the log is told of an error that nobody expected. */
export function detailOf(error: unknown): string {
  return error instanceof Error && error.stack || String(error);
}
