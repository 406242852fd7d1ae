import { NAME, VERSION } from "../base/product.ts";
import { CLIENT_NAMES } from "./config.ts";
import { describeFlags } from "./flags.ts";
import {
  AUDIT_OPTIONS,
  CONFIG_OPTIONS,
  GENERAL_OPTIONS,
  HISTORY_OPTIONS,
  OPTIONS,
  UNDO_OPTIONS,
} from "./options.ts";

export function help(): string {
  return `${NAME} ${VERSION}
An MCP server that gives an AI client the files and web search that you grant, and nothing else.

Usage
  ${NAME} [DIR...] [options]                  Serve, on stdio unless --http
  ${NAME} call TOOL [key=value...] [options]  Run one tool and print its result
  ${NAME} explain [PATH|URL] [options]        Show the grants, or what decides a target
  ${NAME} config CLIENT [DIR...] [options]    Print a client's configuration
  ${NAME} history [PATH] [options]            List the changes that can be undone
  ${NAME} undo PATH|--since TIME [options]    Reverse them
  ${NAME} audit show|verify FILE              Read or check an audit log

  CLIENT is one of ${CLIENT_NAMES.join(", ")}.

Options
${describeFlags({ ...OPTIONS, ...GENERAL_OPTIONS })}

Options of "config"
${describeFlags(CONFIG_OPTIONS)}

Options of "history", beside --state and --policy
${describeFlags(HISTORY_OPTIONS)}

Options of "undo", beside those two
${describeFlags(UNDO_OPTIONS)}

Options of "audit show"
${describeFlags(AUDIT_OPTIONS)}

Examples
  ${NAME} config claude-desktop ~/notes --write ~/drafts
  ${NAME} call search_text pattern=invoice --read ~/notes
  ${NAME} explain ~/notes/.env --read ~/notes

Exit codes: 0 success, 1 a failed call or check, 2 bad usage or a bad policy.`;
}
