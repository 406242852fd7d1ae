/**
 * `deno task bench encodings FOLDER [--locales /usr/share/locale] [--misses]` compares our reading
 * of legacy text with iconv's. FOLDER has a folder for each encoding, as chardet's tests do. With
 * `--locales`, the translations that a Linux system has installed are converted and read too.
 */

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { decode, detectEncoding, SAMPLE_BYTES } from "../../lib/formats/text/encoding.ts";
import { isIdeographic, LANGUAGES, rarityOf } from "../../lib/formats/text/encodings/languages.ts";
import { messagesOf } from "./catalogs.ts";
import { printHeading, printRow } from "./measure.ts";

interface Case {
  set: string;
  label: string;
  bytes: Uint8Array;
  expected: string;
}

const GOOD_RECALL = 0.95;
const SHORT_BYTES = 200;
const CASES_PER_PAIR = 20;
const ICONV_NAMES: Record<string, string> = {
  "maccyrillic": "MAC-CYRILLIC",
  "x-mac-cyrillic": "MAC-CYRILLIC",
  "macroman": "MACINTOSH",
  "x-mac-ce": "MAC-CENTRALEUROPE",
  "ibm737": "CP737",
  "utf-8-sig": "UTF-8",
};

export async function encodings(args: string[]): Promise<void> {
  const locales = args.includes("--locales") ? args[args.indexOf("--locales") + 1] : undefined;
  const folders = args.filter((arg) => !arg.startsWith("--") && arg !== locales);
  const cases = [...folders.flatMap(filesIn), ...locales ? translationsIn(locales) : []];
  const rows: string[][] = [];
  for (const [set, members] of Map.groupBy(cases, ({ set }) => set)) {
    const counts = { good: 0, weak: 0, named: 0, silent: 0 };
    const start = performance.now();
    for (const { label, bytes, expected } of members) {
      const found = await detectEncoding(bytes.subarray(0, SAMPLE_BYTES));
      const read = (name: string): string => decode(bytes.subarray(found?.bom), name);
      const isGood = (name: string): boolean => recall(read(name), expected) >= GOOD_RECALL;
      if (found?.others) counts.weak++;
      if (found && isGood(found.name)) counts.good++;
      else {
        counts[found?.others?.some(isGood) ? "named" : "silent"]++;
        if (args.includes("--misses")) {
          console.log(
            set,
            label,
            found?.name,
            found?.others,
            JSON.stringify(expected.slice(0, 60)),
          );
        }
      }
    }
    const shares = Object.values(counts).map((n) => `${(n / members.length * 100).toFixed(1)}%`);
    const each = (performance.now() - start) / members.length;
    rows.push([set, String(members.length), ...shares, each.toFixed(1)]);
  }
  printHeading(["Text", "Cases", "Good", "Called weak", "Wrong, right one named", "Wrong", "ms"]);
  rows.forEach(printRow);
}

/** Each file whole, and 200 bytes from the line of its first character beyond ASCII. */
function filesIn(folder: string): Case[] {
  const cases: Case[] = [];
  for (const { name: kind, isDirectory } of Deno.readDirSync(folder)) {
    if (!isDirectory) continue;
    const encoding = kind.replace(/(?<=\d)-[a-z]{4,}$/, "");
    for (const { name } of Deno.readDirSync(join(folder, kind))) {
      const whole = Deno.readFileSync(join(folder, kind, name));
      const first = /^utf-(?:16|32)/i.test(kind) ? 0 : whole.findIndex((byte) => byte > 0x7f);
      const start = first < 1 ? 0 : Math.max(whole.lastIndexOf(0x0a, first) + 1, first - 50);
      const parts = {
        "Whole files": whole,
        "200 bytes": whole.subarray(start, start + SHORT_BYTES),
      };
      for (const [set, bytes] of Object.entries(parts)) {
        const expected = new TextDecoder().decode(iconv(bytes, { from: encoding }));
        cases.push({ set, label: `${kind}/${name}`, bytes, expected });
      }
    }
  }
  return cases;
}

/** Passages and three-line tables, in every language and each of its usual encodings. */
function translationsIn(folder: string): Case[] {
  const cases: Case[] = [];
  for (const [locale, { encodings }] of Object.entries(LANGUAGES).slice(1)) {
    const messages = messagesOf(folder, locale).map((one) => one.replace(/\s+/g, " "));
    if (messages.length === 0) continue;
    const words = [...new Set(messages.join(" ").match(/[\p{L}\p{M}]{3,}/gu))]
      .map((word) => isIdeographic(locale) ? word.slice(0, 3) : word);
    const native = words.filter((word) => /[^ -~]/.test(word));
    let seed = 1;
    const pick = (from: string[]): string =>
      from[(seed = seed * 48_271 % 0x7fffffff) % from.length];
    const texts = Array.from({ length: CASES_PER_PAIR }, () => [
      Array.from({ length: 12 }, () => pick(messages)).join(" ").slice(
        0,
        isIdeographic(locale) ? 100 : 200,
      ),
      `${pick(words)};${pick(words)}\t${pick(native)};3\t${pick(native)};5`,
    ]).flat();
    for (const to of encodings.filter((name) => rarityOf(name) < 7)) {
      const converted = iconv(new TextEncoder().encode(`${texts.join("\n")}\n`), { to });
      const expected = new TextDecoder().decode(iconv(converted, { from: to })).split("\n");
      for (let at = 0, start = 0; at < texts.length; at++) {
        const line = converted.subarray(start, start = converted.indexOf(0x0a, start) + 1);
        // What the encoding cannot hold was dropped, and plain ASCII needs no guess.
        if (expected[at] !== texts[at] || line.every((byte) => byte < 0x80)) continue;
        const set = at % 2 === 0 ? "Translations, 200 bytes" : "Translations, three-line CSV";
        const bytes = line.map((byte) => byte === 0x09 ? 0x0a : byte);
        cases.push({ set, label: `${locale} ${to}`, bytes, expected: expected[at] });
      }
    }
  }
  return cases;
}

function iconv(input: Uint8Array, { from = "utf-8", to = "utf-8" }): Uint8Array {
  const [source, target] = [from, to].map((name) => ICONV_NAMES[name.toLowerCase()] ?? name);
  const { stdout, stderr } = spawnSync("iconv", ["-c", "-f", source, "-t", target], {
    input,
    maxBuffer: 1 << 28,
  });
  if (stdout.length === 0) throw new Error(`Cannot convert from "${from}" to "${to}": ${stderr}`);
  return new Uint8Array(stdout);
}

/** The share of the words beyond ASCII that were read. Markup would make any guess look good. */
function recall(text: string, expected: string): number {
  const wordsOf = (one: string): string[] =>
    one.normalize().match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{M}]+/gu) ?? [];
  const read = new Set(wordsOf(text));
  const wanted = wordsOf(expected).filter((word) => /[^ -~]/.test(word));
  return wanted.length === 0 ? 1 : wanted.filter((word) => read.has(word)).length / wanted.length;
}
