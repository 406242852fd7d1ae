/** Credentials that are known by their structure, or by their place in a URL or a command. */

import { looksRandom, looksTyped } from "./randomness.ts";
import type { Rule } from "./scan.ts";

interface Shape {
  kind: string;
  cues: string;
  /**
   * Matched where the cue ends. The secret runs from the first group's start to the last group's
   * end, so a group in a lookbehind takes in the cue. Every repetition is bounded.
   */
  rest: RegExp;
  accepts?(secret: string): boolean;
  /** It counts only at the start of a word. */
  isWord?: boolean;
}

/** Such as ${PASSWORD}, <password>, %s, *** and the very word. */
const PLACEHOLDER =
  /^(?:[$<{[]|#\{|%[s(]|%\w+%$|[*x.…]+$|(?:(?:your|my|the|some|db|user)[_-]?)?pass(?:word|wd)?$)/i;

const isGiven = (password: string): boolean => !PLACEHOLDER.test(password);
const isRandom = (password: string): boolean => isGiven(password) && looksRandom(password);
const isMade = (secret: string): boolean => !looksTyped(secret);

/** Sure enough that a request which holds one is refused. */
const SURE: Shape[] = [
  {
    kind: "password",
    cues: "://",
    // A user may be an address. What starts with a port's digits and `#` is no password.
    rest: /[^\s/:?#"'<>\\[]{0,100}:(?!\d{1,5}#)([^\s/?"'<>\\]{1,200})@(?!sha256:)(?=[\w[${])/dy,
    accepts: isGiven,
  },
  // Text may touch it on either side. Words and protein sequences have no digits.
  {
    kind: "aws-key",
    cues: "AKIA ASIA",
    rest: /(?<=(....))(?=[A-Z]{0,15}\d)([A-Z\d]{16})/dy,
    accepts: (key) => key.startsWith("AKIA") || !/[0189]/.test(key),
  },
  {
    kind: "aws-key",
    cues: "AKIA ASIA ABIA ACCA A3T",
    rest: /(?<=(A3T|....))([A-Z\d]{16,17})(?![A-Z\d])/dy,
    // A primer of twenty bases can start with ACCA.
    accepts: (key) => key.length === 20 && /[^ACGTU]/.test(key),
    isWord: true,
  },
  {
    kind: "aws-secret",
    cues: "_access_key _ACCESS_KEY AccessKey",
    rest: /(?<=secret\w{9,11})["']?[ \t]{0,20}[:=][ \t]{0,20}["']?([a-z\d/+]{40,200})/diy,
    accepts: isMade,
  },
  {
    kind: "azure-key",
    cues: "AccountKey= SharedAccessKey=",
    rest: /([A-Za-z\d/+]{40,200}={0,2})/dy,
  },
  {
    kind: "azure-secret",
    cues: "0Q~ 1Q~ 2Q~ 3Q~ 4Q~ 5Q~ 6Q~ 7Q~ 8Q~ 9Q~",
    rest: /(?<=([\w~.-]{3})...)([\w~.-]{31,34})(?![\w~-])/dy,
  },
  { kind: "jwt", cues: ".eyJ .eyA .ewo", rest: /[\w-]{10,12000}={0,2}\.([\w-]{20,2000})/dy },
  {
    kind: "slack-webhook",
    cues: "hooks.slack.com",
    rest: /\\?\/(?:services|workflows|triggers)(?:\\?\/[A-Z\d]{6,24}){0,3}\\?\/([\w+/]{20,80})/dy,
  },
  { kind: "discord-webhook", cues: "/webhooks/", rest: /\d{15,22}\/([\w-]{60,100})/dy },
  { kind: "teams-webhook", cues: "/IncomingWebhook/", rest: /(\w{32}\/[\w-]{36}[\w/-]{0,80})/dy },
  { kind: "telegram-token", cues: ":AA", rest: /(?<=\d{8}(...))([\w-]{32,100})/dy },
  { kind: "terraform-token", cues: ".atlasv1.", rest: /([\w=-]{60,100})/dy },
  { kind: "airtable-token", cues: "pat", rest: /(?<=(...))([A-Za-z\d]{14}\.[\da-f]{64})/dy },
  {
    kind: "harness-token",
    cues: "pat. sat.",
    rest: /(?<=(....))([\w-]{22}\.[A-Za-z\d]{24}\.[A-Za-z\d]{20})/dy,
  },
  { kind: "maxmind-key", cues: "_mmk", rest: /(?<=([A-Za-z\d]{6}_[A-Za-z\d]{29}_mmk))/dy },
  { kind: "cloudflare-token", cues: "v1.0-", rest: /([\da-f]{24}-[\da-f]{100,200})/dy },
  {
    kind: "authress-key",
    cues: ".acc_ .acc-",
    rest: /(?<=_[a-z\d]{5,30}\.[a-z\d]{4,6}.{5})[a-z\d-]{10,32}\.([\w+/=-]{30,200})/diy,
  },
  {
    kind: "onepassword-key",
    cues: "A3-",
    rest: /(?<=(...))([A-Z\d]{6}-[A-Z\d]{6}-?[A-Z\d]{5}(?:-[A-Z\d]{5}){3})/dy,
  },
];

/** An opaque parameter of an ordinary URL can look like these. */
const LIKELY: Shape[] = [
  {
    kind: "password",
    cues: "://",
    // A password that should have been percent-encoded.
    rest: /[\w.@%+-]{0,100}:(?!\d{1,5}[/?#])([^\s@"'<>\\]{8,200})@(?=[\w.-]{1,100}(?![\w.@-]))/dy,
    accepts: isRandom,
  },
  {
    kind: "password",
    cues: String.raw`:\/\/`,
    rest: /[^\s/:?#"'<>\\[]{0,100}:(?!\d{1,5}#)([^\s/?"'<>\\]{1,200})@(?=\w)/dy,
    accepts: isGiven,
  },
  {
    kind: "password",
    cues: "password= passwd= pwd= Password=",
    rest: /(?<=[^\s"'&][?&](?:amp;)?\w{3,8}=)([^\s&#"'`<>\\)]{1,200})/dy,
    accepts: isGiven,
  },
  {
    kind: "password",
    cues: "password= Password= PASSWORD= pwd= Pwd= PWD=",
    // In a connection string.
    rest:
      /(?<=\b(?:server|host|source|database|uid|user(?: ?id|name)?)=[^;\n]{1,100}; ?\w{3,8}=)([^\s;"'`<\\]{1,200})/diy,
    accepts: isGiven,
  },
  {
    kind: "password",
    cues: "curl",
    rest:
      /\s(?:[^\n]|(?<=\\)\n){0,300}?(?<=\s)(?:-u|--user)[ =]?["']?[^\s:"']{0,100}:([^\s"'`]{4,200})/dy,
    accepts: isRandom,
  },
  {
    kind: "password",
    cues: "mysql mariadb sshpass",
    // With a blank after it, MySQL's flag is followed by a database.
    rest: /(?:(?<=pass) -p ?|[a-z]{0,7} (?:[^\n]{0,200}? )?-p)["']?([^\s"'`]{8,200})/dy,
    accepts: isRandom,
  },
  {
    kind: "password",
    cues: "IDENTIFIED identified -SecureString",
    rest: /(?:(?: with \w{1,40})? by| -String| -AsPlainText)? ["']([^\s"']{8,200})["']/diy,
    accepts: isRandom,
  },
  {
    kind: "password",
    // Go's driver for MySQL has no scheme.
    cues: "@tcp( @unix(",
    rest: /(?<=\w:([^\s:"'`]{8,200})@\w{3,4}\()/dy,
    accepts: isRandom,
  },
  {
    kind: "secret",
    // A token in the place of a user, as in a Git remote.
    cues: "://",
    rest: /([A-Za-z\d]{40,100})@/dy,
    accepts: looksRandom,
  },
  {
    kind: "azure-key",
    // The signature that makes a storage URL a credential.
    cues: "&sig= ;sig= ?sig=",
    rest: /((?:[A-Za-z\d+/]|%2[BF]){43}(?:=|%3D))/diy,
    accepts: isMade,
  },
  {
    kind: "github-token",
    cues: ":x-oauth-basic@",
    rest: /(?<=\/\/(\w{20,100}).{15})/dy,
    accepts: isMade,
  },
  {
    kind: "aws-secret",
    cues: "AKIA ASIA",
    // Beside its key's id, it needs no name.
    rest: /[A-Z\d]{16}["'`]?[\s,;:|]{1,8}["'`]?([A-Za-z\d/+]{40})(?![\w/+])/dy,
    accepts: looksRandom,
  },
  {
    kind: "mailchimp-key",
    cues: "-us",
    rest: /(?<=([\da-f]{32})...)(\d\d?)/dy,
  },
  {
    kind: "twilio-key",
    cues: Array.from("0123456789abcdefABCDEF", (digit) => `SK${digit}`).join(" "),
    rest: /(?<=(...))([\da-fA-F]{31})/dy,
    isWord: true,
  },
  {
    kind: "vault-token",
    cues: "\"s. 's. `s. =s.",
    rest: /(?<=(..))([A-Za-z\d]{24})(?![\w(.])/dy,
    accepts: looksRandom,
  },
  {
    kind: "private-key",
    // The private members of a JSON Web Key.
    cues: '"d": "p": "q": "dp": "dq": "qi": "k":',
    rest: / ?"([\w-]{43,1400})"/dy,
    accepts: looksRandom,
  },
];

export const SHAPE_KINDS: string[] = [...SURE, ...LIKELY].map(({ kind }) => kind);

function ruleOf({ kind, cues, rest, accepts, isWord }: Shape): Rule {
  return {
    cues: cues.split(" "),
    look(scan, _, after): void {
      const groups = scan.match(rest, after)?.indices;
      if (!groups) return;
      const [start, end] = [groups[1]![0], groups.at(-1)![1]];
      if (isWord && !scan.startsWord(start)) return;
      if (accepts?.(scan.text.slice(start, end)) ?? true) scan.add(kind, start, end);
    },
  };
}

export function sureShapeRules(): Rule[] {
  return SURE.map(ruleOf);
}

export function likelyShapeRules(): Rule[] {
  return LIKELY.map(ruleOf);
}
