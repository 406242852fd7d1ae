/** What a search's second thread does. It is sent only paths that the search was allowed to walk. */

import { attempt } from "../../base/attempt.ts";
import { pace } from "../../base/pace.ts";
import { versionOf } from "../version.ts";
import { glance, isPlaceholder } from "./glance.ts";
import type { Facts } from "./study.ts";

/** More paths, parted by zeros, which is far quicker to send than a list. `null` ends the errand. */
export type Request = string | null;

export interface Report {
  /** By the place of each file among all that were sent. */
  learnt: [at: number, facts: Facts][];
  /** How many files it has looked at in all. */
  done: number;
}

/** Signs the files that come over the port, the latest first, until it is told to end. */
export async function runErrand(port: MessagePort): Promise<void> {
  const checkpoint = pace(new AbortController().signal);
  const paths: string[] = [];
  const todo: number[] = [];
  let news = Promise.withResolvers<void>();
  let isOver = false;
  port.onmessage = ({ data }: MessageEvent<Request>) => {
    isOver = data === null;
    for (const path of data?.split("\0") ?? []) todo.push(paths.push(path) - 1);
    news.resolve();
  };
  while (!isOver) {
    const learnt: Report["learnt"] = [];
    let pause: Promise<void> | undefined;
    while (todo.length > 0 && !(pause = checkpoint())) {
      const at = todo.pop()!;
      const facts = factsOf(paths[at]);
      if (facts) learnt.push([at, facts]);
    }
    port.postMessage({ learnt, done: paths.length - todo.length } satisfies Report);
    await (pause ?? (news = Promise.withResolvers()).promise);
  }
}

function factsOf(real: string): Facts | undefined {
  const info = attempt(() => Deno.lstatSync(real));
  const version = info?.isFile && !isPlaceholder(info) && versionOf(info);
  return version ? glance(real, { size: info.size, version }) : undefined;
}
