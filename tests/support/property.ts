// deno-lint-ignore-file no-import-prefix -- in deno.json it would be embedded in the binary
import * as fc from "npm:fast-check@5.0.1";

export { fc };

/** Checks a property on the same inputs in every run. */
export function holdsFor(arbitrary, numRuns, check) {
  return fc.assert(fc.asyncProperty(arbitrary, check), { seed: 20261221, numRuns });
}
