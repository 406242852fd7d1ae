import { attempt } from "../base/attempt.ts";
import { exists } from "../base/exists.ts";
import { Failure, quote } from "../base/failure.ts";
import { NAME, VERSION } from "../base/product.ts";
import { suggest } from "../base/suggest.ts";
import { inside } from "../files/spelling.ts";
import { absolutePath, holds } from "../policy/environment.ts";
import { PolicyError } from "../policy/settings.ts";
import { parseFlags } from "./flags.ts";
import { startFileWorker } from "./isolation.ts";
import {
  AUDIT_OPTIONS,
  CONFIG_OPTIONS,
  GENERAL_OPTIONS,
  HISTORY_OPTIONS,
  type Invocation,
  isIsolated,
  loadSettings,
  OPTIONS,
  UNDO_OPTIONS,
} from "./options.ts";
import { print, printError, UsageError } from "./output.ts";

const COMMANDS = ["call", "explain", "config", "history", "undo", "audit"];

/** Runs a command line and returns its exit code. `entry` is the URL of the main module. */
export async function runCli(args: readonly string[], entry: URL): Promise<number> {
  try {
    // A client that fills in a template, as from a bundle, leaves this when no folder was chosen.
    return await dispatch(args.filter((arg) => arg !== "--write="), entry) ?? 0;
  } catch (error) {
    const isUsage = error instanceof UsageError || error instanceof PolicyError;
    if (!isUsage && !(error instanceof Failure)) throw error;
    printError(error.message);
    return isUsage ? 2 : 1;
  }
}

/** Each command loads its own code, since a client waits for all that is loaded. */
async function dispatch(args: readonly string[], entry: URL): Promise<number | void> {
  const all = parseFlags(args, {
    ...OPTIONS,
    ...AUDIT_OPTIONS,
    ...CONFIG_OPTIONS,
    ...HISTORY_OPTIONS,
    ...UNDO_OPTIONS,
    ...GENERAL_OPTIONS,
  });
  const [command, ...words] = all.words;
  if (all.flags.help || command === "help" && isMissing(command)) {
    return print((await import("./help.ts")).help());
  }
  if (all.flags.version) return print(`${NAME} ${VERSION}`);
  if (command === "audit") {
    const { audit } = await import("./audit.ts");
    // An installed command always passes --isolate.
    return await audit(
      words,
      parseFlags(args, { ...AUDIT_OPTIONS, isolate: OPTIONS.isolate }).flags,
    );
  }

  // A client may have been set up to serve a folder of one of these names.
  const isCommand = (name: string): boolean =>
    command === name && (!isFolder(name) || Deno.stdin.isTerminal() ||
      Object.keys({ ...HISTORY_OPTIONS, ...UNDO_OPTIONS }).some((flag) => flag in all.flags));
  if (isCommand("history")) {
    const { flags } = parseFlags(args, { ...OPTIONS, ...HISTORY_OPTIONS });
    return await (await import("./history.ts")).history(words, flags);
  }
  if (isCommand("undo")) {
    const { flags } = parseFlags(args, { ...OPTIONS, ...UNDO_OPTIONS });
    return await (await import("./undo.ts")).undo(words, flags);
  }

  const { flags } = parseFlags(
    command === "config" ? args.filter((arg) => arg !== "--apply") : args,
    OPTIONS,
  );
  function invocation(bare: string[]): Invocation {
    const place = (dir: string): number =>
      args.findIndex((arg) => [dir, `--read=${dir}`, `--write=${dir}`].includes(arg));
    const folders = [...bare, ...flags.read ?? [], ...flags.write ?? []];
    return { flags, entry, folders: folders.sort((a, b) => place(a) - place(b)) };
  }
  const [subject, ...rest] = words;
  switch (command) {
    case "call": {
      const { call, isAssignment } = await import("./call.ts");
      const folders = rest.filter((word) => !isAssignment(word));
      const stray = folders.find(isMissing);
      if (stray !== undefined) {
        throw new UsageError(
          `Cannot use ${quote(stray)}: it is no folder; write arguments as key=value`,
        );
      }
      return await call(invocation(folders), [subject, ...rest.filter(isAssignment)]);
    }
    case "explain": {
      // As when serving, a bare folder beside --write is a grant. Beside any other it is judged.
      const grants = [...rest, ...flags.write ?? []].map((dir) => absolutePath(dir));
      const isGrant = subject !== undefined && (rest.length === 0 || flags.write) && !flags.read &&
        !flags.policy &&
        isFolder(subject) &&
        !grants.some((dir) => inside(dir, absolutePath(subject)) !== undefined);
      const { explain } = await import("./explain.ts");
      return await (isGrant
        ? explain(invocation(words), undefined)
        : explain(invocation(rest), subject));
    }
    case "config": {
      const asked = { ...invocation(rest), apply: all.flags.apply !== undefined };
      return (await import("./config.ts")).config(asked, subject);
    }
  }
  const advice = command && suggest(command, COMMANDS);
  if (advice && isMissing(command)) {
    throw new UsageError(`Cannot use ${quote(command)}: it is no command and no folder; ${advice}`);
  }
  return await serve(invocation(all.words));
}

async function serve(invocation: Invocation): Promise<void> {
  const settings = await loadSettings(invocation);
  if (isIsolated(invocation)) startFileWorker(invocation, settings);
  await (await import("./serve.ts")).serve(invocation, settings);
}

/** Whether a bare word is known to name nothing on disk. */
function isMissing(word: string): boolean {
  const path = absolutePath(word);
  return holds({ name: "read", path }) && !exists(path);
}

function isFolder(word: string): boolean {
  const path = absolutePath(word);
  return holds({ name: "read", path }) && attempt(() => Deno.statSync(path).isDirectory) === true;
}
