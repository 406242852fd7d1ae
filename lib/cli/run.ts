import { Failure, PolicyError } from "../../mod.ts";
import { NAME, VERSION } from "../product.ts";
import { audit, AUDIT_OPTIONS } from "./audit.ts";
import { call, isAssignment } from "./call.ts";
import { CLIENT_NAMES, config } from "./config.ts";
import { explain } from "./explain.ts";
import { describeFlags, parseFlags } from "./flags.ts";
import { type Invocation, OPTIONS } from "./options.ts";
import { print, printError, UsageError } from "./output.ts";
import { serve } from "./serve.ts";

const GENERAL = { help: { help: "Print this help" }, version: { help: "Print the version" } };

function help(): string {
  return `${NAME} ${VERSION}
An MCP server that gives an AI client the files and web search that you grant, and nothing else.

Usage
  ${NAME} [DIR...] [options]                  Serve, on stdio unless --http
  ${NAME} call TOOL [key=value...] [options]  Run one tool and print its result
  ${NAME} explain [PATH|URL] [options]        Show the grants, or what decides a target
  ${NAME} config CLIENT [DIR...] [options]    Print a client's configuration
  ${NAME} audit show|verify FILE              Read or check an audit log

  CLIENT is one of ${CLIENT_NAMES.join(", ")}.

Options
${describeFlags({ ...OPTIONS, ...GENERAL })}

Options of "audit show"
${describeFlags(AUDIT_OPTIONS)}

Examples
  ${NAME} config claude-desktop ~/notes --write ~/drafts
  ${NAME} call search_text pattern=invoice --read ~/notes
  ${NAME} explain ~/notes/.env --read ~/notes

Exit codes: 0 success, 1 a failed call or check, 2 bad usage or a bad policy.`;
}

/** Runs a command line and returns its exit code. `entry` is the URL of the main module. */
export async function runCli(args: readonly string[], entry: URL): Promise<number> {
  try {
    return await dispatch(args, entry) ?? 0;
  } catch (error) {
    const isUsage = error instanceof UsageError || error instanceof PolicyError;
    if (!isUsage && !(error instanceof Failure)) throw error;
    printError(error.message);
    return isUsage ? 2 : 1;
  }
}

async function dispatch(args: readonly string[], entry: URL): Promise<number | void> {
  const all = parseFlags(args, { ...OPTIONS, ...AUDIT_OPTIONS, ...GENERAL });
  if (all.flags.help) return print(help());
  if (all.flags.version) return print(`${NAME} ${VERSION}`);
  const [command, ...words] = all.words;
  if (command === "audit") {
    // An installed command always passes --isolate.
    return await audit(
      words,
      parseFlags(args, { ...AUDIT_OPTIONS, isolate: OPTIONS.isolate }).flags,
    );
  }

  const { flags } = parseFlags(args, OPTIONS);
  function invocation(bare: string[]): Invocation {
    const place = (dir: string): number =>
      args.findIndex((arg) => [dir, `--read=${dir}`, `--write=${dir}`].includes(arg));
    const folders = [...bare, ...flags.read ?? [], ...flags.write ?? []];
    return { flags, entry, folders: folders.sort((a, b) => place(a) - place(b)) };
  }
  const [subject, ...rest] = words;
  switch (command) {
    case "call": {
      const folders = rest.filter((word) => !isAssignment(word));
      return await call(invocation(folders), [subject, ...rest.filter(isAssignment)]);
    }
    case "explain":
      return explain(invocation(rest), subject);
    case "config":
      return config(invocation(rest), subject);
    default:
      return await serve(invocation(all.words));
  }
}
