/** A random-looking value that configuration, code, a header or a command gives a secret's name. */

import { type Demand, demandOf, satisfies } from "./names.ts";
import type { Scan } from "./scan.ts";

const raw = String.raw;

/** Quotes, which JSON may have escaped, brackets, Markdown's emphasis and a terminal's colours. */
const COLOUR = raw`(?:\x1b|\\u001b)\[[\d;]{0,20}m`;
const CLOSERS = raw`(?:\\{0,3}["'\x60]|[\]*]|\[\d{0,3}\]|${COLOUR}){0,6}`;
const BLANK = raw`(?:[ \t]|${COLOUR}){0,60}`;
const BREAK = raw`[ \t\r]{0,2}\n[ \t]{0,60}`;

const JOINTS = [
  // `name: Type = `, and Go's `name string = `
  raw`(?:: ?&?| )[A-Za-z][\w.<>[\]?' ]{1,20} = `,
  // A name and a value that are two fields, as in XML, a plist or a list of variables
  raw`[\s,]{1,80}\\?["']?[vV]alue\\?["']? ?[:=] ?`,
  raw`</key>\s{0,80}<string>`,
  // Terraform's variable
  raw` \{[^{}]{0,300}?\sdefault {1,20}= `,
  // YAML's anchor, and the first string of a list
  raw`: &[\w-]{1,40} | ?[:=] ?\[\s{0,40}(?=["'])`,
  // YAML's block, and a string that a formatter has moved down
  raw`: [|>][-+]?${BREAK}`,
  raw` ?[:=]${BREAK}(?=["'])`,
  raw`${BLANK}(?:=>|[:?]?=|:|>(?:<!\[CDATA\[)?|\|\|?|\?\?|：)(?:\*\*|${COLOUR}){0,2}${BLANK}`,
  // Arguments, and a row of two cells
  raw`(?:\(|(?<=["']), {0,20})(?=["'])|[,;](?=[^\s,;]{8,200}(?:[\r\n]|$))`,
  // A flag, a directive or a sentence
  raw`(?<loose>[ \t]{1,60}(?:is:? )?)`,
];

/** From a cue to the value: the name's rest, a joint, a scheme, and the value's quote. */
const LEAD = new RegExp(
  raw`(?<rest>[\w-]{0,40})(?![\w-])${CLOSERS}(?:${JOINTS.join("|")})` +
    raw`(?<quote>(?:[bru@]?(?:""|'')?\\{0,3}["'\x60])?)(?:(?:[Bb]earer|Basic|[Tt]oken|Bot) )?(?=[!-~]{8})`,
  "y",
);

/** The name up to the cue, with the word before it, as in "API key". */
const HEAD = /(?<=((?:[A-Za-z]{1,12} (?=[Kk]ey))?[\w.-]{0,60}))/y;
const AFTER_STEP = /(?<=\b[au]rn:[\w:-]{1,100}:)/y;
const LINE_START = /(?<=(?:^|\n)[ \t]{0,60}(?:export |- |set |ENV )?[\w.-]{0,60})/y;

/** A value's characters. JSON's escapes belong to it, except those that end a string or a line. */
const QUOTED: Record<string, RegExp> = {
  '"': /[!#-[\]-~]+|\\[^\snrt]/y,
  "'": /[!-&(-~]+/y,
  "`": /[!-_a-~]+/y,
  '\\"': /[!#-[\]-~]+|\\[/u]/y,
};
/** On a line of its own, a value runs to the blank. Amid code or a URL, it ends at punctuation. */
const SETTING = /[!#-&(-[\]-_a-~]+|\\[^\snrt"]/y;
const INLINE = /[\w!#$%*+./:=?@^~-]+|\\[/_]|\\u00[23]/y;

/** What is not in quotes may be code: a call, an index, a member, a type or a negation. */
const EXPRESSION =
  /^[!&*@$(]*[A-Za-z_]\w*(?:(?:[?!]?\.|->|::)[A-Za-z_$]\w*)*(?:[([<{](?:.*(?:[)\]>},;(]|[)\]](?:\.|->)\w+))?|[!?]?(?:\.|->|::)[A-Za-z_]+\d{0,3}[)!?]*)$/;

/** Masks the value of the name that a cue is part of. */
export function atName(scan: Scan, at: number, after: number): void {
  const lead = scan.match(LEAD, after);
  if (!lead) return;
  const { rest, loose, quote } = lead.groups!;
  const start = after + lead[0].length;
  const end = quote ? endOfQuoted(scan, start, quote) : endOfBare(scan, start, at);
  if (end - start < 8) return;
  const value = scan.text.slice(start, end);
  // Most values are words, and are dismissed before the name is taken apart.
  if (/^[A-Z]?[a-z]{1,11}$/.test(value)) return;
  const head = scan.match(HEAD, at)![1];
  const name = head + scan.text.slice(at, after) + rest;
  // The verb, and one step of a path such as an ARN.
  if (loose && /^[Pp]ass$/.test(name)) return;
  if (lead[0] === `${rest}:` && scan.match(AFTER_STEP, at - head.length)) return;
  const demand = demandOf(name);
  if (!demand || !satisfies(value, loose ? stricter(demand) : demand)) return;
  if (!quote && value.length < 200 && EXPRESSION.test(value)) return;
  // A type, a blank and the start of a function, as C declares one.
  if (!quote && loose && /^[*&]*\w{1,100}\(/.test(value)) return;
  scan.add(demand.kind, start, end);
}

/** A blank joins any two words, so it says less than a sign does. */
function stricter(demand: Demand): Demand {
  return { ...demand, shortest: demand.shortest + 4 };
}

/** A string with a blank in it is a sentence. */
function endOfQuoted(scan: Scan, start: number, quote: string): number {
  const end = scan.endOfRun(QUOTED[quote.endsWith('\\"') ? '\\"' : quote.at(-1)!], start);
  return scan.text[end] === " " ? start : end;
}

function endOfBare(scan: Scan, start: number, cue: number): number {
  const { text } = scan;
  const isSetting = scan.match(LINE_START, cue) && text[start - 1] !== ">";
  const end = scan.endOfRun(isSetting ? SETTING : INLINE, start);
  if (text[end] === "(") return start;
  return /[,;.]/.test(text[end - 1]) ? end - 1 : end;
}
