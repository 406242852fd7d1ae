/**
 * `deno task bench masking [--gitleaks CHECKOUT] [--secretlint CHECKOUT] [--passwords] [--speed]
 * [FOLDER...]`
 *
 * Measures masking from both sides: how many made-up credentials it finds, and what it masks in
 * the ordinary files of each folder. `--speed` times a read with and without it.
 */

import { parseArgs } from "@std/cli/parse-args";
import { join } from "node:path";
import { findSecrets } from "../../lib/secrets/find.ts";
import { PROJECT } from "../command.ts";
import { Client } from "./client.ts";
import { type Format, gitleaksFormats, secretlintFormats } from "./masking/formats.ts";
import { type Dice, samplerOf } from "./masking/sampler.ts";
import { figure, median, milliseconds, printHeading, printRow } from "./measure.ts";

type Layout = (value: string, words: string[]) => string;

const capital = (word: string): string => word[0].toUpperCase() + word.slice(1);

const NAMED: Layout[] = [
  (value, words) => `${words.join("_").toUpperCase()}=${value}\n`,
  (value, words) => `export ${words.join("_").toUpperCase()}='${value}'\n`,
  (value, words) => `app:\n  ${words.join("-")}: ${value}\n`,
  (value, words) => `{"${words[0] + words.slice(1).map(capital).join("")}":"${value}"}`,
  (value, words) => `${words.join("_")} = "${value}"\n`,
  (value, words) => `${words.join(".")}=${value}\n`,
];
/** With no name to help. */
const BARE: Layout[] = [
  (value) => value,
  (value) => `I pasted ${value} into the form.\n`,
  (value) => `connect("${value}", 3);\n`,
  (value) => JSON.stringify({ text: `first\n${value}\n` }),
  (value) => `12:00:01 \x1b[1;32m${value}\x1b[0m\n`,
  (value) => `| 7 | \`${value}\` |\n`,
];

const SAMPLES_A_LAYOUT = 50;
const TIMED_FILES = 30;
const PASSWORD_LENGTHS = [8, 10, 12, 16, 24];
const ALPHABETS = {
  "Letters and digits": "A-Za-z0-9",
  "With signs": "A-Za-z0-9!#%&*+=?@^_-",
  "Small letters and digits": "a-z0-9",
  "Hexadecimal": "a-f0-9",
  "Small letters": "a-z",
};
const SOURCE_OR_DOC =
  /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kt|php|pl|pm|cs|[ch](?:pp)?|cc|sh|sql|css|html|md|mdx|rst|txt|adoc|json|ya?ml|toml|xml|ini|cfg|conf|properties|tf)$/;

export async function masking(args: string[]): Promise<void> {
  const flags = parseArgs(args, {
    string: ["_", "gitleaks", "secretlint"],
    boolean: ["passwords", "speed"],
  });
  let state = 1;
  const dice: Dice = (below) => (state = state * 48271 % 0x7fffffff) % Math.max(1, below);
  if (flags.gitleaks) recall("gitleaks", gitleaksFormats(flags.gitleaks, dice));
  if (flags.secretlint) recall("secretlint", secretlintFormats(flags.secretlint, dice));
  if (flags.passwords) passwords(dice);
  if (flags._.length > 0) ordinary(flags._);
  if (flags.speed) {
    printHeading(["One 4 KB read", "Masking off, µs", "On", "Ratio"]);
    for (const flags of [[], ["--isolate"]]) await speed(flags);
  }
}

/** A URL or a JWT keeps its public start, so what counts is the end: 24 characters, or all. */
function isMasked(text: string, value: string): boolean {
  const end = text.indexOf(value) + value.length;
  const start = end - Math.min(24, value.length);
  const hidden = findSecrets(text).reduce(
    (sum, secret) => sum + Math.max(0, Math.min(end, secret.end) - Math.max(start, secret.start)),
    0,
  );
  // Padding and a closing sign tell nothing.
  return hidden >= end - start - /\W*$/.exec(value)![0].length;
}

function shareMasked({ make, name }: Omit<Format, "id">): number {
  const outcomes = (name ? NAMED : BARE).flatMap((layout) =>
    Array.from({ length: SAMPLES_A_LAYOUT }, make)
      .map((value) => isMasked(layout(value, name?.split("-") ?? []), value))
  );
  return outcomes.filter(Boolean).length / outcomes.length;
}

/** A password has no format, so it is found only as far as it can be told from a word. */
function passwords(dice: Dice): void {
  printHeading(["Random passwords masked, % by length", ...PASSWORD_LENGTHS.map(String)]);
  for (const [title, alphabet] of Object.entries(ALPHABETS)) {
    const shares = PASSWORD_LENGTHS.map((length) =>
      shareMasked({ name: "db-password", make: samplerOf(`[${alphabet}]{${length}}`, dice) })
    );
    printRow([title, ...shares.map((share) => (share * 100).toFixed())]);
  }
}

function recall(title: string, formats: Format[]): void {
  const shares = formats.map(shareMasked);
  printHeading([`Formats of ${title}`, "Masked, %"]);
  for (const [at, { id }] of formats.entries()) {
    if (shares[at] < 1) printRow([id, figure(shares[at] * 100)]);
  }
  const mean = shares.reduce((sum, share) => sum + share) / shares.length;
  printRow([`All ${formats.length}`, figure(mean * 100)]);
}

function* filesBelow(folder: string): Generator<string> {
  for (const { name, isFile, isDirectory } of Deno.readDirSync(folder)) {
    if (isDirectory && name !== ".git") yield* filesBelow(join(folder, name));
    else if (isFile && SOURCE_OR_DOC.test(name)) yield join(folder, name);
  }
}

/** Only a reader can tell a wrong span from a sample credential, so each one is printed. */
function ordinary(folders: string[]): void {
  const rows = folders.map((folder) => {
    let [files, characters, spans] = [0, 0, 0];
    for (const path of filesBelow(folder)) {
      const text = Deno.readTextFileSync(path);
      files++;
      characters += text.length;
      let wasKey = false;
      for (const { start, end, kind } of findSecrets(text)) {
        // A key's lines count once.
        if (wasKey && kind === "private-key") continue;
        wasKey = kind === "private-key";
        spans++;
        const before = text.slice(Math.max(0, start - 40), start);
        const shown = `${before}«${text.slice(start, Math.min(end, start + 60))}»`;
        console.log(`${path}\t${kind}\t${JSON.stringify(shown).slice(1, -1)}`);
      }
    }
    return [folder, ...[files, Math.round(characters / 1e6), spans].map(String)];
  });
  printHeading(["Folder", "Files", "MB", "Masked spans"]);
  rows.forEach(printRow);
}

/** The files are the first 4 KB of our own source and docs, which speak of secrets a lot. */
async function speed(flags: string[]): Promise<void> {
  const folder = await Deno.realPath(await Deno.makeTempDir());
  try {
    const root = join(folder, "root");
    await Deno.mkdir(root);
    const texts = ["lib", "docs"].flatMap((name) => [...filesBelow(join(PROJECT, name))])
      .map((path) => Deno.readTextFileSync(path)).filter(({ length }) => length >= 4096)
      .filter((_, at, all) => at % Math.ceil(all.length / TIMED_FILES) === 0);
    texts.forEach((text, at) => Deno.writeTextFileSync(join(root, `${at}`), text.slice(0, 4096)));
    const start = (maskSecrets: boolean): Promise<Client> => {
      const policy = join(folder, `${maskSecrets}.json`);
      Deno.writeTextFileSync(policy, JSON.stringify({ maskSecrets }));
      const server = [join(PROJECT, "main.ts"), root, "--offline", "--rate-limit", "0", ...flags];
      const command = [Deno.execPath(), "run", `--allow-read=${folder},${PROJECT}`, ...server];
      return new Client([...command, "--policy", policy]).shakeHands();
    };
    await using plain = await start(false);
    await using masked = await start(true);
    const times: number[][][] = [plain, masked].map(() => texts.map(() => []));
    // In short turns, so that noise hits both alike. The first half warms the compiler.
    for (let round = 0; round < 200; round++) {
      for (const at of round % 2 ? [0, 1] : [1, 0]) {
        const client = [plain, masked][at];
        for (const [file, all] of times[at].entries()) {
          all.push(await milliseconds(() => client.call("read_file", { path: `${file}` })));
        }
      }
    }
    // Other work on the machine only ever adds time, so a file counts with its tenth best of 100.
    const timeOf = (all: number[]): number => all.slice(100).sort((a, b) => a - b)[9] * 1000;
    const [off, on] = times.map((files) => median(files.map(timeOf)));
    printRow([`\`${flags[0] ?? "deno run"}\``, ...[off, on, on / off].map(figure)]);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
