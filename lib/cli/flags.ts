import { parseArgs } from "@std/cli/parse-args";
import { quote } from "../base/failure.ts";
import { suggest } from "../base/suggest.ts";
import { UsageError } from "./output.ts";

export interface Flag {
  /** What its value is called. A switch has none. */
  value?: string;
  /** Whether it may be given more than once. */
  repeats?: boolean;
  help: string;
}

export interface CommandLine<Name extends string> {
  words: string[];
  /** The values of each flag that was given. A switch has an empty list. */
  flags: Partial<Record<Name, string[]>>;
}

/** Throws a `UsageError` for a flag that is unknown, repeated or without its value. */
export function parseFlags<Name extends string>(
  args: readonly string[],
  known: Record<Name, Flag>,
): CommandLine<Name> {
  const names = Object.keys(known) as Name[];
  const valued: string[] = names.filter((name) => known[name].value);
  const switches: string[] = names.filter((name) => !known[name].value);
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  // The parser reads dots as nesting and takes "false" as a switch's value, so it sees neither.
  const plain = args.map((arg, at) => at < end ? checkFlag(arg, known) : arg);
  const parsed: Record<string, unknown> = parseArgs(plain, {
    boolean: switches,
    string: ["_", ...valued],
    collect: valued,
  });
  const flags: CommandLine<Name>["flags"] = {};
  for (const name of names) {
    if (parsed[name] === true) flags[name] = [];
    const values = valued.includes(name) ? texts(parsed[name]) : [];
    if (values.length === 0) continue;
    const { value, repeats } = known[name];
    if (values.includes("")) throw new UsageError(`Cannot use --${name}: give it a ${value}`);
    if (values.length > 1 && !repeats) throw new UsageError(`Cannot use --${name} twice: give one`);
    flags[name] = values;
  }
  return { words: texts(parsed._), flags };
}

function texts(collected: unknown): string[] {
  return Array.isArray(collected) ? collected.map(String) : [];
}

function checkFlag(arg: string, known: Record<string, Flag>): string {
  if (!/^-./.test(arg)) return arg;
  const [spelling] = arg.split("=", 1);
  const name = spelling === "-h" ? "help" : spelling.replace(/^--/, "");
  if (!Object.hasOwn(known, name)) {
    const advice = /^--(?:allow|deny)-|^-A$/.test(spelling)
      ? "Deno's own flags go before main.ts"
      : suggest(spelling, Object.keys(known).map((name) => `--${name}`)) ?? "--help lists them";
    throw new UsageError(`Cannot use ${quote(spelling)}: there is no such option; ${advice}`);
  }
  if (known[name].value) return arg;
  if (arg !== spelling) throw new UsageError(`Cannot use ${quote(arg)}: --${name} takes no value`);
  return `--${name}=true`;
}

export function describeFlags(known: Record<string, Flag>): string {
  return Object.entries(known)
    .map(([name, { value = "", help }]) => `  ${`--${name} ${value}`.padEnd(23)} ${help}`).join(
      "\n",
    );
}
