import { Failure, quote } from "../base/failure.ts";
import { NAME } from "../base/product.ts";
import { suggest } from "../base/suggest.ts";
import { causeOf } from "../base/system_error.ts";
import { variable } from "../policy/environment.ts";
import { resolvePolicy } from "../policy/resolve.ts";
import type { PolicySettings } from "../policy/settings.ts";
import { type Launch, launchOf, npxFolderOf } from "./clients/launch.ts";
import { mergeEntry } from "./clients/merge.ts";
import { rewrite } from "./clients/rewrite.ts";
import type { Setting, Syntax } from "./clients/syntax.ts";
import { CLIENTS } from "./clients/table.ts";
import type { Invocation } from "./options.ts";
import { print, printError, UsageError } from "./output.ts";
import { variablesNeeded } from "./permissions.ts";
import { checkedSettings } from "./start.ts";

export const CLIENT_NAMES: string[] = Object.keys(CLIENTS);

const SYNTAXES = {
  json: async () => (await import("./clients/json.ts")).json,
  toml: async () => (await import("./clients/toml.ts")).toml,
};

/** Prints a client's configuration, or with `apply` merges it into the client's file. */
export async function config(
  invocation: Invocation & { apply?: boolean },
  name: string = "",
): Promise<void> {
  if (!CLIENT_NAMES.includes(name)) {
    const advice = suggest(name, CLIENT_NAMES) ?? `choose one of ${CLIENT_NAMES.join(", ")}`;
    throw new UsageError(`Cannot configure ${quote(name)}: there is no such client; ${advice}`);
  }
  const settings = await checkedSettings(invocation);
  if (settings.http?.listen !== undefined) {
    throw new UsageError("Cannot configure HTTP: the client starts the server itself; drop --http");
  }
  // The printed command brings its own permissions, so what this process lacks is no matter.
  for (const { message, permission } of resolvePolicy(settings).warnings) {
    if (!permission) printError(message);
  }
  const client = CLIENTS[name];
  const launch = launchOf(invocation, settings);
  const syntax = await SYNTAXES[client.syntax]();
  const entry = { path: [client.key, NAME], value: client.entry(launch) };
  if (invocation.apply) print(await apply(client.file(), { syntax, entry }));
  else {
    print(syntax.print(entry));
    printError(`Merge this into ${client.place}, or pass --apply. Then restart the client.`);
  }
  for (const line of [...client.advice?.(settings) ?? [], ...adviceOn(launch, settings)]) {
    printError(line);
  }
}

/** Returns what to tell the person. */
async function apply(file: string, wanted: { syntax: Syntax; entry: Setting }): Promise<string> {
  try {
    const { changed, backup } = await rewrite(file, (text) => mergeEntry(text, wanted));
    if (!changed) return `${file} already has this entry.`;
    const done = backup ? `Changed ${file}, and kept a copy as ${backup}` : `Created ${file}`;
    return `${done}. Restart the client.`;
  } catch (error) {
    const cause = causeOf(error);
    if (cause === undefined) throw error;
    throw new Failure(
      `Cannot change ${quote(file)}: ${cause}; mend that, or drop --apply and merge by hand`,
    );
  }
}

function adviceOn({ command }: Launch, settings: PolicySettings): string[] {
  const lines = variablesNeeded(settings).flatMap((name) => {
    const instead = /_API_KEY$/.test(name)
      ? "set search.apiKeyFile"
      : /^(?:https|all)_proxy$/i.test(name) && "pass --proxy";
    // Their values are not printed, as they hold keys and passwords. Only Brave must have one.
    const matters = instead && (variable(name) || name === "BRAVE_API_KEY");
    return matters ? `Clients do not pass ${name} on: add it under env, or ${instead}.` : [];
  });
  if (npxFolderOf(command)) {
    lines.push(
      "This Deno is in npx's cache, which npm may clear. For a command that lasts, install Deno " +
        `or the npm package, and run "config" with that.`,
    );
  }
  return lines;
}
