/** What a search's second thread does. It is sent only paths that the search was allowed to walk. */

import { attempt } from "../../base/attempt.ts";
import { versionOf } from "../version.ts";
import { glance, isPlaceholder } from "./glance.ts";
import type { Facts } from "./study.ts";

/** How far a file of a batch has got. If both threads take one at once, work is only repeated. */
export const Mark = { open: 0, taken: 1, unchanged: 2, signing: 3 } as const;

/** Files that a search will soon come to. */
export interface Batch {
  /** Each path, and the version that is known of it, parted by zeros. A list is far slower to send. */
  files: string;
  /** A `Mark` for each file, in memory that both threads see. */
  marks: Uint8Array;
  /** Whether to sign those that are new or changed. */
  signs: boolean;
}

/** What was learnt in a batch. Each gets one, in their order. */
export type Report = [at: number, facts: Facts][];

/** Works through the batches that come over the port, until it is sent `null`. */
export function runErrands(port: MessagePort): Promise<void> {
  return new Promise((end) => {
    port.onmessage = ({ data }: MessageEvent<Batch | null>) =>
      data ? port.postMessage(workThrough(data)) : end();
  });
}

/** Starts at the far end, and stops where it meets the search. */
function workThrough({ files, marks, signs }: Batch): Report {
  const fields = files.split("\0");
  const learnt: Report = [];

  function lookAt(at: number): void {
    const real = fields[2 * at];
    const info = attempt(() => Deno.lstatSync(real));
    const version = info?.isFile && versionOf(info);
    if (!version) return;
    if (version === fields[2 * at + 1]) marks[at] = Mark.unchanged;
    else if (signs && !isPlaceholder(info)) {
      marks[at] = Mark.signing;
      const facts = glance(real, { size: info.size, version });
      if (facts) learnt.push([at, facts]);
    }
  }

  // V8 would compile a loop of our own with all that it calls, on the core that the search needs.
  marks.findLastIndex((mark, at) => mark !== Mark.open || lookAt(at));
  return learnt;
}
