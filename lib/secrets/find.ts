/** Finds and masks secrets that have a well-known shape. It is best effort: most passwords have none. */

export interface Secret {
  start: number;
  end: number;
  kind: string;
}

/** How far a secret's telltale start can lie from its end. */
export const MASK_MARGIN = 16_384;

interface Shape {
  kind: string;
  /** Fixed text that the secret starts with or follows. Searching for it is what makes this fast. */
  cue: string;
  /** What follows the cue. If it has a group, only that is secret. */
  rest: string;
}

/** For a cue so short that it also occurs inside words. An escape such as `\n` may precede it. */
function word(cue: string): string {
  return String.raw`(?<=(?:^|[^A-Za-z0-9]|\\[nrt])${cue})`;
}

const SHAPES: Shape[] = [
  {
    kind: "private-key",
    cue: "PRIVATE KEY",
    rest: "(?: BLOCK)?-----(?<=-----BEGIN [A-Z0-9 ]{11,40}-----)",
  },
  { kind: "aws-key", cue: "A[KS]IA", rest: `${word("A[KS]IA")}[A-Z0-9]{16}(?![A-Za-z0-9])` },
  {
    kind: "aws-secret",
    cue: "_access_key|_ACCESS_KEY|AccessKey",
    rest: String
      .raw`(?<=(?:[sS]ecret|SECRET)\w{9,11})["']?[ \t]{0,20}[:=][ \t]{0,20}["']?([A-Za-z0-9/+]{40,})`,
  },
  { kind: "azure-key", cue: "AccountKey=", rest: "([A-Za-z0-9/+]{40,}={0,2})" },
  { kind: "google-key", cue: "AIza", rest: String.raw`${word("AIza")}[\w-]{35,}` },
  { kind: "google-token", cue: String.raw`GOCSPX-|ya29\.`, rest: String.raw`[\w-]{24,}` },
  { kind: "digitalocean-token", cue: "do[por]_v1_", rest: "[a-f0-9]{64}" },
  { kind: "github-token", cue: "gh[pousr]_", rest: "[A-Za-z0-9]{30,}" },
  { kind: "github-token", cue: "github_pat_", rest: String.raw`\w{40,}` },
  { kind: "gitlab-token", cue: "glpat-", rest: String.raw`[\w-]{20,}(?:\.[\w-]{2,}){0,2}` },
  { kind: "npm-token", cue: "npm_", rest: "[A-Za-z0-9]{36,}" },
  { kind: "pypi-token", cue: "pypi-AgE", rest: String.raw`[\w-]{50,}` },
  { kind: "slack-token", cue: "xox[abeprs]-|xapp-", rest: String.raw`\d[\w-]{15,}` },
  {
    kind: "slack-webhook",
    cue: "/services/T",
    rest: String.raw`(?<=slack\.com.{11})\w{6,20}/\w{6,20}/(\w{20,})`,
  },
  { kind: "discord-webhook", cue: "/api/webhooks/", rest: String.raw`\d{15,22}/([\w-]{60,})` },
  { kind: "telegram-token", cue: ":AA", rest: String.raw`(?<=\d{8}:AA)[\w-]{32,}` },
  { kind: "stripe-key", cue: "[sr]k_live_", rest: "[A-Za-z0-9]{20,}" },
  { kind: "sendgrid-key", cue: String.raw`SG\.`, rest: String.raw`[\w-]{22}\.[\w-]{43}` },
  {
    kind: "model-api-key",
    cue: "sk-",
    rest: String.raw`${word("sk-")}(?:(?:ant|proj|svcacct|admin|or)-[\w-]{20,}|[A-Za-z0-9]{32,})`,
  },
  { kind: "model-api-key", cue: "hf_|gsk_|xai-|pplx-", rest: "[A-Za-z0-9]{34,}" },
  { kind: "jwt", cue: String.raw`\.eyJ`, rest: String.raw`[\w-]{10,4000}\.([\w-]{20,})` },
  {
    kind: "password",
    // Most URLs have no password, and must not cost a try of every shape.
    cue: String.raw`://(?=[^\s/:]{0,100}:)`,
    // Placeholders such as ${PASSWORD}, <password>, %s and *** are left alone.
    rest: String
      .raw`[^\s/:@"'<>\\]{0,100}:(?![$<{[]|%[s(]|\*+@)([^\s/?#"'<>\\]{1,200})@(?=[\w[$\{])`,
  },
];

let compiled: { cues: RegExp; shapes: { kind: string; pattern: RegExp }[] } | undefined;

/** The secrets in a text, in order. None spans a line end, so masking keeps line numbers. */
export function findSecrets(text: string): Secret[] {
  const { cues, shapes } = compiled ??= {
    cues: new RegExp(SHAPES.map(({ cue }) => cue).join("|"), "g"),
    shapes: SHAPES.map(({ kind, cue, rest }) => ({
      kind,
      pattern: new RegExp(`(?:${cue})${rest}`, "dy"),
    })),
  };
  const secrets: Secret[] = [];
  cues.lastIndex = 0;
  for (let cue = cues.exec(text); cue; cue = cues.exec(text)) {
    for (const { kind, pattern } of shapes) {
      pattern.lastIndex = cue.index;
      const spans = pattern.exec(text)?.indices;
      if (!spans) continue;
      const [start, end] = spans[1] ?? spans[0]!;
      if (kind === "private-key") { for (const line of keyLines(text, end)) secrets.push(line); }
      else secrets.push({ start, end, kind });
      cues.lastIndex = Math.max(end, secrets.at(-1)?.end ?? 0);
      break;
    }
  }
  return secrets;
}

/** One line of a key, after whatever a PEM file, a string literal or a comment puts between lines. */
const KEY_LINE =
  /(?:\\{1,2}[rn]|[\s"'`,;#>*\\]|(?:\+|\.|\/\/)(?=[\s"'])|[A-Z][\w-]{3,20}: [^\n\\]{1,100}(?=[\n\\])){0,200}([A-Za-z0-9+/=]*)/dy;

function* keyLines(text: string, from: number): Generator<Secret> {
  KEY_LINE.lastIndex = from;
  for (let isFirst = true;; isFirst = false) {
    const [start, end] = KEY_LINE.exec(text)!.indices![1]!;
    const isShort = end - start < 16;
    // Code that only names the header has no long line after it. A key's last line may be short.
    if (start === end || isShort && isFirst) return;
    yield { start, end, kind: "private-key" };
    if (isShort) return;
  }
}

/** A slice of `text` with secrets masked. The text around the slice helps to recognise them. */
export function maskBetween(text: string, from: number, to: number): string {
  let masked = "";
  let at = from;
  for (const { start, end, kind } of findSecrets(text)) {
    if (end <= from || start >= to) continue;
    masked += `${text.slice(at, Math.max(at, start))}[masked:${kind}]`;
    at = end;
  }
  return masked + text.slice(at, Math.max(at, to));
}

export function maskSecrets(text: string): string {
  return maskBetween(text, 0, text.length);
}

export function hasMask(text: string): boolean {
  return /\[masked(?::[a-z-]+)?\]/.test(text);
}

/** The kind of secret that a query or a URL holds, plainly or percent-encoded. */
export function secretIn(text: string): string | undefined {
  const decoded = text.replace(
    /%([0-7][\da-f])/gi,
    (_, hex) => String.fromCharCode(parseInt(hex, 16)),
  );
  const spellings = [text, decoded, decoded.replaceAll("+", " ")].join("\n");
  return findSecrets(spellings)[0]?.kind;
}
