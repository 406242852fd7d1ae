import { Failure } from "../failure.ts";
import type { Outcome } from "../protocol/host.ts";

/**
 * Runs `work`, and answers for it if it takes too long. `work` is told a slightly earlier time, so
 * that it can return what it has.
 */
export function withDeadline(
  { seconds, controller }: { seconds: number; controller: AbortController },
  work: (deadline: number) => Promise<Outcome>,
): Promise<Outcome> {
  const ms = seconds * 1000;
  return new Promise((resolve) => {
    const timer = setTimeout(() => {
      const rule = "limits.callSeconds";
      const message =
        `Cannot finish the call: it took over ${seconds} s; ask for less, or raise ${rule}`;
      resolve({ status: "failed", message, rule });
      controller.abort(new Failure(message, { rule }));
    }, ms);
    work(Date.now() + ms - Math.min(ms / 4, 1000)).then((outcome) => {
      clearTimeout(timer);
      resolve(outcome);
    });
  });
}
