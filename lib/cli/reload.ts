import { messageOf } from "../base/failure.ts";
import { PolicyError, type PolicySettings } from "../policy/settings.ts";
import type { Log } from "../server/log.ts";
import type { Server } from "../server/server.ts";
import type { Invocation } from "./options.ts";
import { checkedSettings } from "./start.ts";

/** Polling needs permission for the file alone, and survives every way in which editors save. */
const POLL_MS = 500;

/** Applies each edit of the policy file. A broken one is reported once, and changes nothing. */
export function followPolicyFile(
  invocation: Invocation,
  { server, settings, log }: { server: Server; settings: PolicySettings; log: Log },
): void {
  const listenerOf = ({ http = {} }: PolicySettings): string =>
    JSON.stringify([http.listen, http.tlsCertFile, http.tlsKeyFile]);
  let applied = JSON.stringify(settings);
  let reported: string | undefined;

  async function check(): Promise<void> {
    try {
      const next = await checkedSettings(invocation);
      if (JSON.stringify(next) !== applied) {
        if (listenerOf(next) !== listenerOf(settings)) {
          throw new PolicyError(
            "Cannot change the HTTP address or its TLS files: restart for that",
          );
        }
        server.setPolicy(next);
        applied = JSON.stringify(next);
        log.level = next.logLevel ?? "info";
        log.write("info", "policy_reloaded", { file: next.source });
      }
      reported = undefined;
    } catch (error) {
      const message = `${messageOf(error)}. The last good policy stays in force`;
      if (message !== reported) log.write("error", "policy_not_reloaded", { message });
      reported = message;
    }
  }

  Deno.unrefTimer(setInterval(check, POLL_MS));
}
