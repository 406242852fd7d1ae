import { assert, assertEquals } from "@std/assert";
import { generateKeyPairSync } from "node:crypto";
import { findSecrets, hasMask, MASK_MARGIN, maskBetween } from "../../lib/secrets/find.ts";
import { MASKS, maskSecrets, secretIn } from "../../lib/secrets/find.ts";
import { Mutator } from "../fuzz/mutator.ts";
import { ALNUM, BASE32, base64, HEX, keyLines, marker, noise, TOKENS } from "./made_up.ts";

const starred = (text) => maskSecrets(text).replace(/(?:\[masked:[a-z-]+\])+/g, "§");

/** In each template, `§` stands for the secret. It alone must be masked. */
function assertMasks(secret, templates) {
  for (const template of templates) {
    assertEquals(starred(template.replaceAll("§", () => secret)), template);
  }
}

const AROUND_TOKENS = [
  "§",
  "I pasted § there.",
  "It was §.",
  'connect("§", 3)',
  String.raw`{"text":"a\n§\n"}`,
  "\x1b[1;32m§\x1b[0m",
  String.raw`"\u001b[31m§\u001b[0m"`,
  "q=Bearer%20§&x=1",
  "钥匙§。",
];

const AROUND_VALUES = [
  "DB_PASSWORD=§\n",
  "export API_TOKEN='§'",
  "db:\r\n  password: §\r\n",
  'secret_key = "§"',
  '{"clientSecret":"§","id":1}',
  String.raw`"{\"password\": \"§\"}"`,
  '{"env": {"BRAVE_API_KEY": "§"}}',
  'os.environ["AWS_SECRET_ACCESS_KEY"] = "§"',
  "'secret' => '§',",
  'const apiKey: string = "§";',
  "<password>§</password>",
  '<add key="ClearTextPassword" value="§" />',
  "- name: DB_PASSWORD\n  value: §\n",
  "Authorization: Bearer §",
  "run --password § --quiet",
  "machine a.example login me password §",
  "**Password:** §",
  "\x1b[33mtoken\x1b[0m=\x1b[1m§\x1b[0m",
  "define( 'AUTH_KEY',         '§' );",
  'char pass[] = "§";',
  'password = """§"""',
  'variable "db_password" {\n  type    = string\n  default = "§"\n}',
  '"apiKeys": ["§"]',
  "password: &shared §\n",
  'psk="§"',
  "bindpw §\n",
  "mysqldump -u root -p§ shop",
  "sshpass -p '§' ssh a",
  "CREATE USER a IDENTIFIED BY '§';",
  'ConvertTo-SecureString "§" -AsPlainText',
  "app:§@tcp(db:3306)/shop",
  "User name,Password,Link\nann,§,none\n",
  "| Host | API key |\n| --- | --- |\n| a | § |\n",
];

const AROUND_PASSWORDS = [
  "postgres://me:§@db/app",
  "smtp://me@a.example:§@host",
  "redis://:§@127.0.0.1:6379",
  String.raw`"amqp:\/\/me:§@host"`,
  "https://a.example/in?user=me&password=§&next=1",
  "Server=db;User Id=me;Password=§;",
];

const pem = (lines = keyLines()) => [marker("BEGIN"), ...lines, marker("END")];
const each = (wrap) => (lines) => lines.map(wrap).join("\n");

const KEY_LAYOUTS = {
  "a file": each((line) => line),
  "CRLF": each((line) => `${line}\r`),
  "a diff's removed lines": each((line) => `-${line}`),
  "a diff's added lines": each((line) => `+${line}`),
  "byte strings": each((line) => `    b"${line}\\n"`),
  "joined strings": each((line) => `  + "${line}\\n"`),
  "a log": each((line, at) => `2026-01-02T03:04:${10 + at}.123Z INFO [worker-1] ${line}`),
  "a coloured log": each((line) => `\x1b[32m${line}\x1b[0m`),
  "a quotation": each((line) => `> > ${line}`),
  "JSON": (lines) => JSON.stringify(lines.join("\n")).replaceAll("/", "\\/"),
  "JSON in JSON": (lines) => JSON.stringify(JSON.stringify(lines.join("\n"))),
  "XML": (lines) => lines.join("&#10;"),
  "one line": (lines) => lines.join(" "),
  "no breaks": (lines) => lines.join(""),
  "no header": (lines) => lines.slice(1).join("\n"),
  "no footer": (lines) => `${lines.slice(0, -1).join("\n")}\n`,
};

function assertHides(text, lines, why) {
  const shown = maskSecrets(text);
  assertEquals(shown.split("\n").length, text.split("\n").length, why);
  for (const part of lines.flatMap((line) => line.match(/[A-Za-z\d]{8}/g) ?? [])) {
    assert(!shown.includes(part), `${why}: ${shown}`);
  }
}

Deno.test("a token with a fixed prefix is masked wherever it stands", () => {
  for (const token of TOKENS) assertMasks(token, AROUND_TOKENS);
});

Deno.test("a token is found across the scanner's blocks, after any characters", () => {
  for (const filler of ["-", "é", "钥", "\ud800"]) {
    for (let length = 8186; length < 8194; length++) {
      for (const token of [TOKENS[2], TOKENS.at(-1)]) {
        assertMasks(token, [`${filler.repeat(length)}§`]);
      }
    }
  }
});

Deno.test("text that touches a token does not uncover it", () => {
  const [aws, , github] = TOKENS;
  for (const token of [aws, github]) {
    for (const text of [`${token}x`, `${token}X9`, `x${token}`, token + "theother".repeat(9)]) {
      assertHides(text, [token], text);
    }
  }
});

Deno.test("a random value under a secret's name is masked", () => {
  for (const value of [noise(20), noise(32, HEX), `${noise(19)}/${noise(20)}`]) {
    assertMasks(value, AROUND_VALUES);
  }
  assertMasks("k7#Qx!9z$Lp", ['password = "§"', "DB_PASS=§\n"]);
  assertMasks(noise(40), [`Access key ID,Secret access key\r\n${"-".repeat(20)},§\r\n`]);
  assertMasks(`${noise(43)}=`, ["Endpoint=sb://a/;SharedAccessKeyName=b;SharedAccessKey=§"]);
  assertMasks(`${noise(20)}%2B${noise(22)}%3D`, ["https://a.example/b?sv=2024-05-04&sig=§&sp=r"]);
  assertMasks(noise(52), ["url = https://§@git.example/a.git"]);
  assertMasks(base64(noise(12)), [
    "kind: Secret\ndata:\n  db: §\n",
    "data:\n  db: §\nkind: Secret\n",
  ]);
});

Deno.test("any password in a URL or a connection string is masked", () => {
  assertMasks("hunter2", AROUND_PASSWORDS);
  assertMasks("a#b@c", ["mysql://app:§@db"]);
  assertMasks(`${noise(9)}/${noise(8)}`, ["mysql://app:§@db"]);
});

Deno.test("a private key is masked in any layout, and keeps its lines", () => {
  for (const [name, layout] of Object.entries(KEY_LAYOUTS)) {
    assertHides(layout(pem()), keyLines(), name);
  }
  assertHides(`PuTTY\nPrivate-Lines: 9\n${keyLines().join("\n")}\nMAC: 1`, keyLines(), "PuTTY");
  const encoded = base64(pem().join("\n"));
  assertMasks(encoded, ["client-data: §\n"]);
  assertHides(encoded.replace(/.{76}/g, "$&\n"), encoded.match(/.{76}/g), "wrapped");
});

Deno.test("a real private key is masked without its markers, and its public half is not", () => {
  const kinds = [["rsa", { modulusLength: 1024 }], ["ec", { namedCurve: "P-256" }], ["ed25519"]];
  for (const [type, options] of kinds) {
    const { privateKey, publicKey } = generateKeyPairSync(type, options);
    const body = privateKey.export({ type: "pkcs8", format: "der" }).toString("base64");
    assertEquals(starred(`x = "${body}"`), 'x = "§"', type);
    assertEquals(findSecrets(publicKey.export({ type: "spki", format: "pem" })), [], type);
  }
});

const HARMLESS = [
  "sk-admin-dashboard-sidebar-wrapper",
  `npm${"_"}config_user_agent_and_other_settings_here`,
  `ghp${"_"}${"x".repeat(36)}`,
  `AS${"IA"}PACIFICECONOMICCOOPERATION and the primer AC${"CA"}GTTGCATGGACTTCAG`,
  "password = request.form.password2",
  "password = c->argv[++j]->ptr;",
  'password: "${DB_PASSWORD}"',
  "password: correct-horse-battery",
  'secret = os.getenv("S3_SECRET_2")',
  "private_key: /etc/ssl/private/x509-2024.key",
  `cache_key: ${noise(40, HEX)}`,
  `public_key = "${noise(43)}="`,
  `"integrity": "sha512-${noise(86)}=="`,
  String.raw`IPV4_PAT = r"(?:[0-9]{1,3}\.){3}[0-9]{1,3}"`,
  String.raw`emptyPassword=\u0160patn\u00E9`,
  `"ClientRequestToken": "${noise(32, HEX)}", "ClientToken": "${noise(32, HEX)}"`,
  `arn:aws:secretsmanager:us-west-2:123456789012:secret:Db-${noise(12)}`,
  `you could pass '${noise(16)}' to it`,
  "r'Name|Password|Port|'\nr'Cmd|XMLNameIsXPath|Id|'\n",
  "PK11SymKey *PK11_GetWrapKey(PK11SlotInfo *slot);",
  `keyStr = "${[...ALNUM].sort().join("")}"`,
  "https://a.example:8080/users/@me and ssh://git@a.example:22/x",
  `kind: ConfigMap\ndata:\n  id: ${noise(24)}\n`,
  `if (text.startsWith("${marker("BEGIN")}")) return parsePrivateKeyFromText(text);`,
];

Deno.test("names, code, hashes and stand-ins are not masked", () => {
  for (const text of HARMLESS) assertEquals(maskSecrets(text), text);
  assertEquals(findSecrets(noise(60_000, `${ALNUM}+/`)), []);
});

Deno.test("every label is listed, is known as a mask, and is not masked again", () => {
  const text = [...TOKENS, ...pem(), `password=${noise(20)}`, `secret=${noise(20)}`].join("\n");
  for (const { kind } of findSecrets(text)) assert(MASKS.includes(`[masked:${kind}]`), kind);
  for (const mask of MASKS) {
    assert(hasMask(mask), mask);
    assertEquals(findSecrets(`password=${mask} a://b:${mask}@c`), []);
  }
});

Deno.test("a request is refused for a sure secret, and not for a name", () => {
  assertEquals(secretIn(`https://a.example/?q=${encodeURIComponent(`"${TOKENS[0]}"`)}`), "aws-key");
  assertEquals(secretIn(encodeURIComponent(pem().join("\n"))), "private-key");
  assertEquals(secretIn(`https://a.example/file?token=${noise(32)}`), undefined);
});

Deno.test("a window with its margins is masked as the whole text is", () => {
  const mutator = new Mutator(1);
  const fill = (secret) => (template) => template.replaceAll("§", secret);
  const parts = [
    ...TOKENS,
    ...HARMLESS,
    ...AROUND_VALUES.map(fill(noise(24))),
    ...AROUND_PASSWORDS.map(fill("hunter2")),
    ...Object.values(KEY_LAYOUTS).map((layout) => layout(pem())),
    ...[marker("BEGIN"), marker("END"), "user,password", "kind: Secret\ndata:", 'token="', "ghp_"],
  ];
  // Long runs are what could carry a secret beyond the margin.
  const runs = [`${noise(64)}\n`, noise(50), `a,${noise(20, BASE32)}\n`, `  a: ${noise(20)}\n`];
  const piece = () =>
    mutator.oneIn(6) ? mutator.pick(runs).repeat(mutator.below(900)) : mutator.pick(parts);
  for (let round = 0; round < 12; round++) {
    let text = "";
    while (text.length < 6 * MASK_MARGIN) text += piece() + mutator.pick(["\n", "\n", " ", ""]);
    for (let window = 0; window < 6; window++) {
      const from = MASK_MARGIN + mutator.below(3 * MASK_MARGIN);
      const size = mutator.below(3000);
      const around = text.slice(from - MASK_MARGIN, from + size + MASK_MARGIN);
      assertEquals(
        maskBetween(around, MASK_MARGIN, MASK_MARGIN + size),
        maskBetween(text, from, from + size),
      );
    }
  }
});
