/** Where a search looks, from a `path` and a `glob` that people often mix up. */

import { Failure, quote } from "../../lib/base/failure.ts";
import { causeOf, NOT_FOUND } from "../../lib/base/system_error.ts";
import { explainFor } from "../../lib/files/files.ts";
import type { Scope } from "../../lib/files/scope.ts";
import { inside } from "../../lib/files/spelling.ts";

export interface Aim {
  path?: string;
  glob?: string;
}

const ABSOLUTE = /^(?:\/|~\/|[a-z]:[/\\])/i;

/** A glob is relative to a folder. One that is absolute starts with that folder. */
export function splitAbsolute(glob: string): Required<Aim> | undefined {
  const [, folder, rest] = ABSOLUTE.test(glob) && glob.match(/^([^*?[{]+)[/\\](.+)$/s) || [];
  return folder ? { glob: `./${rest}`, path: `${folder}/` } : undefined;
}

/** Runs a search of contents, and completes its errors. */
export function aimed<Input extends Aim>(
  scope: Scope,
  { input, run }: { input: Input; run(input: Input): Promise<string> },
): Promise<string> {
  const whole = input.glob ? splitAbsolute(input.glob) : undefined;
  // Otherwise its slash only ties it to the start, as in .gitignore.
  const isFull = whole && (!whole.path.startsWith("/") ||
    scope.locator.roots.some(({ path, alias }) =>
      [path, alias].some((root) => inside(root, whole.path) !== undefined)
    ));
  const { path = "." } = input = isFull ? { ...input, ...whole } : input;
  return run(input).catch((error) => {
    if (causeOf(error) !== NOT_FOUND || !/[*?]/.test(path)) throw error;
    throw new Failure(`it does not exist; path takes no wildcards, so try ${quote(path)} as glob`);
  }).catch(explainFor(scope, ["search", path]));
}
