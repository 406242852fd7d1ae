import type { Checkpoint } from "../base/pace.ts";
import type { Limits } from "../policy/settings.ts";
import type { Locator } from "./locator.ts";

/** What the file operations of one call work within. */
export interface Scope {
  locator: Locator;
  limits: Limits;
  maskSecrets: boolean;
  signal: AbortSignal;
  checkpoint: Checkpoint;
}
