import { formatSize } from "../base/bytes.ts";
import { exists } from "../base/exists.ts";
import { Failure, quote } from "../base/failure.ts";
import { plural } from "../base/plural.ts";
import { Locator } from "../files/locator.ts";
import { inside, pathFromUri } from "../files/spelling.ts";
import { describeGrants } from "../policy/describe.ts";
import { absolutePath } from "../policy/environment.ts";
import { formatHostPattern } from "../policy/hosts.ts";
import { grantsOf, missingGrant, type Policy } from "../policy/policy.ts";
import { resolvePolicy } from "../policy/resolve.ts";
import type { PolicySettings } from "../policy/settings.ts";
import {
  checkAddress,
  checkNoSecret,
  evidentAddress,
  hostGrant,
  isExact,
  notGranted,
  parseWebUrl,
} from "../web/rules.ts";
import { type Invocation, isIsolated } from "./options.ts";
import { print, printError } from "./output.ts";
import { blanketPermissions, denoArguments } from "./permissions.ts";
import { checkedSettings } from "./start.ts";

/** Returns the exit code, which is 1 if the target is refused. Nothing is fetched or written. */
export async function explain(invocation: Invocation, target: string | undefined): Promise<number> {
  const settings = await checkedSettings(invocation);
  const { policy, warnings } = resolvePolicy(settings);
  for (const { message } of warnings) printError(message);
  if (target === undefined) {
    print(overview(invocation, { settings, policy }));
    return 0;
  }
  try {
    const isUrl = /^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(target);
    if (isUrl && settings.offline) {
      throw new Failure("the server is offline; drop --offline", { rule: "offline" });
    }
    print(`Allowed: ${isUrl ? judgeUrl(target, policy) : judgePath(target, policy)}`);
    return 0;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    print(`Refused: ${quote(target)}: ${error.message}\nRule: ${error.rule ?? "form"}`);
    return 1;
  }
}

function overview(
  invocation: Invocation,
  { settings, policy }: { settings: PolicySettings; policy: Policy },
): string {
  const { files, disabledTools, audit, http, rateLimits } = policy;
  const blanket = blanketPermissions(settings);
  const secondWall = isIsolated(invocation)
    ? "file tools run in a worker with those folders and no network, and web tools in one with " +
      "those hosts and no files"
    : blanket.length > 0
    ? `no wall here, as they allow any ${blanket.join(", ")}; use the command below, or --isolate`
    : "the --allow flags of this process";
  const section = (title: string, lines: string[]): string => [title, ...lines].join("\n  ");
  return [
    section("Granted", [
      ...describeGrants(grantsOf(policy)),
      ...disabledTools.length > 0 ? [`Disabled tools: ${disabledTools.join(", ")}`] : [],
      `Calls a minute: ${rateLimits.total || "no limit"}`,
      ...files.roots.some(({ writable }) => writable) ? [`Undo: ${describeUndo(files)}`] : [],
      `Audit log: ${audit?.file ?? "none"}`,
      ...http.listen
        ? http.tokens.map(({ name, tools }) =>
          `Token ${name}: ${tools?.join(", ") ?? "every tool"}`
        )
        : [],
    ]),
    section("Enforced by", [
      "1. The server's own checks: real paths, deny rules, hosts and addresses",
      `2. Deno's permissions: ${secondWall}`,
    ]),
    section("Narrowest command", [
      ["deno", ...denoArguments(invocation, settings)].map(shellWord).join(" "),
    ]),
  ].join("\n\n");
}

function describeUndo({ state, trash }: Policy["files"]): string {
  if (!state?.undo) return "off";
  const { lifeMs, maxBytes } = state.undo;
  return `${plural(lifeMs / 86_400_000, "day")} and ${formatSize(maxBytes)} in ${state.folder}` +
    (trash ? "; trash_file is on" : "");
}

function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return Deno.build.os === "windows" ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

function judgePath(target: string, policy: Policy): string {
  const missing = missingGrant(policy, "read");
  if (missing) throw new Failure(missing, { rule: "no read grant" });
  const locator = new Locator(policy.files);
  // A person at a shell means a path from where they are. A tool means it from the first folder.
  const fromHere = absolutePath(pathFromUri(target));
  const isFromHere = /^\.\.?(?:[/\\]|$)/.test(target) ||
    locator.roots.some(({ path, alias }) =>
      (inside(path, fromHere) ?? inside(alias, fromHere)) !== undefined
    );
  const path = isFromHere ? fromHere : target;
  const { real, base } = locator.locate(path);
  const lines = [`reading ${quote(real)}${exists(real) ? "" : ", which does not exist"}`];
  lines.push(`Rule: inside the granted folder ${base}, and no deny rule applies`);
  try {
    locator.locateWritable(path);
    lines.push("Writing: allowed");
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    lines.push(`Writing: not allowed; ${error.message}`);
  }
  return lines.join("\n");
}

function judgeUrl(target: string, { web: { fetch, network } }: Policy): string {
  const url = parseWebUrl(target);
  checkNoSecret(target);
  const grant = hostGrant(fetch.hosts, url);
  const address = evidentAddress(url);
  if (address) checkAddress(address, { url, named: isExact(grant) }, network);
  const conditions = [
    ...fetch.results ? ["web_search returned it"] : [],
    ...fetch.ask ? ["the person approves it"] : [],
  ];
  if (!grant && conditions.length === 0) throw notGranted(url);
  return `fetching ${quote(url.href)}${grant ? "" : `, only if ${conditions.join(" or ")}`}\n` +
    `Rule: ${grant ? `--fetch ${formatHostPattern(grant)}` : "--fetch-results or --fetch-ask"}\n` +
    "Its addresses, its redirects and robots.txt are checked when it is fetched.";
}
