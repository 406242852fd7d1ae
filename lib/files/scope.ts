import type { Checkpoint } from "../base/pace.ts";
import type { StatePolicy } from "../policy/policy.ts";
import type { Limits } from "../policy/settings.ts";
import type { Locator } from "./locator.ts";

/** What the file operations of one call work within. */
export interface Scope {
  locator: Locator;
  limits: Limits;
  maskSecrets: boolean;
  /** Absent if nothing is to be kept there, or Deno's permissions do not reach it. */
  state: StatePolicy | undefined;
  /** `id` tells clients apart, and `name` is what people know this one by. */
  client: { id: string; name: string };
  signal: AbortSignal;
  /** Aborted when the policy is replaced or the server closes. Background work ends with it. */
  lifetime: AbortSignal;
  checkpoint: Checkpoint;
  /** Starts a second thread for a search, in place of the last one. Absent if there can be none. */
  startAssistant?(): MessagePort;
  /** Tells the audit log the real path of a file that the call has read or changed. */
  touch(real: string, use: "read" | "changed"): void;
}
