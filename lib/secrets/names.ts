/** Judges a value by the name that it is given. Both must speak for a secret. */

import { isHex, looksRandom } from "./randomness.ts";

/** Every name that `demandOf` accepts holds one of these. */
export const NAME_CUES: string[] = "pass pwd secret token key auth cred bearer _pw dpw tpw _pat psk"
  .split(" ")
  .flatMap((cue) => [cue, cue.toUpperCase(), cue[0].toUpperCase() + cue.slice(1)])
  .filter((cue, at, all) => all.indexOf(cue) === at);

/** What a name asks of its value. */
export interface Demand {
  kind: string;
  shortest: number;
  /** Under a vague name, hexadecimal is more often an id or a hash. */
  allowsHex: boolean;
  /** Under a vague name, signs are more often a pattern or code. */
  allowsSigns: boolean;
}

const OF_PASSWORD: Demand = { kind: "password", shortest: 8, allowsHex: true, allowsSigns: true };
const OF_SECRET: Demand = { kind: "secret", shortest: 12, allowsHex: true, allowsSigns: true };
const OF_KEY_VARIABLE: Demand = { ...OF_SECRET, shortest: 20, allowsSigns: false };
const OF_ANY_KEY: Demand = { ...OF_KEY_VARIABLE, allowsHex: false };

// These match a name's words, in lower case and joined by underscores.
const PASSWORD =
  /(?:pass_?(?:wor[dt]|wd|phrase|code)|pwd|(?:^|_|require|store|key|db)pass|(?:_|bind|root)pw|(?:^|_)psk)$/;
const SECRET = /(?:secret|token|credential|creds|(?:^|_|master)o?auth|authorization|bearer)s?$/;
const SECRET_KEY =
  /(?:api|secret|private|priv|access|auth|sign(?:ing)?|encrypt(?:ion)?|master|licen[cs]e|account|shared|app(?:lication)?|client|consumer|service|role|admin|subscription|hmac|jwt|aes|session|write|deploy|server)_?keys?$/;
const QUALIFIERS =
  /(?:_(?:v?\d+|value|base|b_64|hex|str(?:ing)?|data|prod(?:uction)?|live|dev|test|staging|old|new|primary|secondary|confirm(?:ation)?|plain|raw)){1,3}$/;
const HARMLESS =
  /(?:^|_)(?:pub(?:lic|lishable)?|gpg|pgp|host|site|cache|page|next|continuation|sync|cancel(?:lation)?|idempotency|csrf|xsrf|hashed|foreign|partition|sort|row|object|websocket|socket)_(?:key_)?(?:key|token|password)$/;
/** These mark a place in a list, a version or a request, and grant nothing. */
const MARKER =
  /(?:^|_)(?:request|change|update|lock|start(?:ing)?|resum(?:e|ption)|prev(?:ious)?|pagination|paging|forward|backward|cursor|creation|action|dkim)_tokens?$/;
const ABOUT_IT =
  /_(?:ids?|name|hash|sha|md|digest|checksum|fingerprint|path|file|dir|ur[il]|arn|ref|type|address|version|[ug]uid|pattern|regexp?|chars|alphabet|format|prefix|header|salt|\d+)$/;

function demandOfWords(words: string, isVariable: boolean): Demand | undefined {
  if (HARMLESS.test(words) || MARKER.test(words)) return undefined;
  // Cloud APIs give this name to the id of a request.
  if (words.endsWith("client_token")) return OF_ANY_KEY;
  if (PASSWORD.test(words)) return OF_PASSWORD;
  if (SECRET.test(words) || SECRET_KEY.test(words)) return OF_SECRET;
  if (!/_(?:key|pat)$/.test(words)) return undefined;
  return isVariable ? OF_KEY_VARIABLE : OF_ANY_KEY;
}

/** What a name in any style asks of its value, if it is a name for a secret. */
export function demandOf(name: string): Demand | undefined {
  const words = name.replace(
    /([a-z])([A-Z])|([A-Z])([A-Z][a-z]{2})|([A-Za-z])(\d)/g,
    "$1$3$5_$2$4$6",
  )
    .toLowerCase().replace(/[^a-z\d]+/g, "_").replace(/^_|_$/g, "");
  const isVariable = /(?:^| )[A-Z\d_]+$/.test(name);
  const demand = demandOfWords(words.replace(QUALIFIERS, ""), isVariable);
  if (demand || !isVariable || ABOUT_IT.test(words)) return demand;
  // An environment variable may name its service last, as in API_KEY_ACME.
  return demandOfWords(words.replace(/_[^_]+$/, ""), false);
}

/** A reference, a template, a hash, a path, an address, or a stand-in for the real thing. */
const NO_SECRET =
  /^(?:\$[a-zA-Z_][a-z_]*\d*$|\$[A-Z_][A-Z\d_]*$|\$\w{1,12}\$|<.*>$|%\w+%$|(?:sha|md|h)\d+[-:=]|pbkdf2|PBKDF2|\{\w{3,8}\}[$\w{]|ENC[[(]|arn:|urn:|\.{0,2}\/[a-z._-]{2,}\/|~\/|[A-Z]:\\|[a-z+]{2,12}:\\?\/)|[$#]\{|\$\(|\{\{|\.\.\.|[xX*]{6}|\[masked|@[a-z\d-]+\.[a-z]{2,}$|[^!-~]/;
/** A regular expression, markup, escaped bytes, or a call with a string. */
const CODE =
  /\(\?:|\[\^?(?:a-z|A-Z|0-9)|\\[dsw][+*{]|&(?:lt|gt|amp|quot);|\\x[\da-f]{2}|\\u(?!00[2-7])\w{4}|\w\(['"].*['"]\)/;

export function satisfies(value: string, { shortest, allowsHex, allowsSigns }: Demand): boolean {
  if (value.length < shortest) return false;
  const sample = value.slice(0, 200);
  if (!allowsSigns && /[^\w+/=.:~\\-]/.test(sample)) return false;
  return !NO_SECRET.test(sample) && !CODE.test(sample) && (allowsHex || !isHex(sample)) &&
    looksRandom(sample);
}
