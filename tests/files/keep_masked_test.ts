import { assert, assertEquals, assertMatch } from "@std/assert";
import { Buffer } from "node:buffer";
import { zip } from "../formats/documents/builders.ts";
import { mail, pagedPdf, workbook } from "../formats/documents/plain_builders.ts";
import { connect } from "../support/library.ts";
import { fc, holdsFor } from "../support/property.ts";
import { bytes, latin1, numbered, SECRET, utf16le } from "../support/samples.ts";
import { test } from "../support/scene.ts";

const KEY_ID = ["AKIA", "Q7ZM".repeat(4)].join("");
const PASSWORD = ["tr0ub", "4dorXk93Lq"].join("");
const SECRETS = [SECRET, KEY_ID, PASSWORD];
const split = (secret) => [secret.slice(0, 3), secret.slice(3)];

const FILES = {
  "a.txt": `token ${SECRET}\n`,
  "b.txt": `id=${KEY_ID}`,
  "c.txt": latin1(`caf\xe9 mysql://app:${PASSWORD}@db\n`),
  "wide.txt": utf16le(`\ufefftoken ${SECRET}\n`),
  "long.txt": `${numbered(30_000)}id=${KEY_ID}`,
  "n.ipynb": JSON.stringify({
    cells: [{
      cell_type: "code",
      source: ["token ", ...split(SECRET)],
      outputs: [{ output_type: "stream", text: `\x1b[1m${KEY_ID}` }],
    }],
  }),
  "m.eml": "From: a@a.example\nTo: b@a.example\nSubject: token\nMIME-Version: 1.0\n" +
    `Content-Type: text/plain\nContent-Transfer-Encoding: base64\n\n${btoa(`token ${SECRET}`)}\n`,
  "r.rtf": `{\\rtf1 token ${split(SECRET).join("{}")}}`,
};

/** Whether the bytes of a result spell a good part of a secret, in any way that can be reversed. */
function leaks(result) {
  const strings = [];
  JSON.stringify(result, (_, value) => (typeof value === "string" && strings.push(value), value));
  const forms = strings.flatMap((text) => [
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
    ...(text.match(/[\w+/]{16,}/g) ?? []).flatMap((run) =>
      [0, 1, 2, 3].map((skip) => Buffer.from(run.slice(skip), "base64"))
    ),
  ]).map((form) => form.toString("latin1").replaceAll("\0", ""));
  return SECRETS.some((secret) => forms.some((form) => form.includes(secret.slice(4, 15))));
}

const path = fc.constantFrom(...Object.keys(FILES), "x.txt", "x.ipynb", "x.eml", "x.rtf", "x.pdf");
const text = fc.constantFrom(
  "x",
  "\n",
  "a\0".repeat(9),
  "\0".repeat(400),
  "é",
  "\x1b$B",
  "\x1b$)C\x0e",
  "\ufeff",
  "{\\rtf1 ",
  "GIF89a",
  "%PDF-1.4\n1 0 obj\n",
  "# coding: shift_jis\n",
  "From: a@a.example\nTo: b@a.example\nContent-Transfer-Encoding: base64\n\n",
  "",
);
const encoding = fc.constantFrom(
  undefined,
  undefined,
  "utf-16le",
  "utf-16be",
  "utf-32le",
  "gbk",
  "cp437",
  "iso-2022-jp",
);
const target = fc.constantFrom(
  "token",
  "token ",
  "id=",
  "=",
  "mysql://",
  "@db",
  "app",
  "caf",
  "base64",
  "From",
  "{\\rtf1",
  "cells",
  "\n",
);
const call = (name, fields) => fc.tuple(fc.constant(name), fc.record(fields));
const step = fc.oneof(
  call("write_file", { content: text, mode: fc.constant("append"), encoding }),
  call("edit_file", {
    edits: fc.tuple(
      fc.tuple(target, text, fc.boolean()).map(([old_text, added, keeps]) => ({
        old_text,
        new_text: added + (keeps ? old_text : ""),
      })),
    ),
    encoding,
  }),
  call("move_file", { destination: path }),
  call("copy_file", { destination: path }),
  call("read_file", {
    encoding,
    raw: fc.constantFrom(undefined, true),
    offset: fc.constantFrom(1, -1),
    column: fc.constantFrom(1, 8),
  }),
  call("undo_change", {}),
);

test("after any sequence of calls, no result holds a secret in any encoding", async (scene) => {
  assert(
    leaks({ text: bytes(`x${SECRET}`).toBase64() }) &&
      leaks([Buffer.from(SECRET).toString("utf16le")]),
  );
  let [runs, changes] = [0, 0];
  const steps = fc.array(step, { minLength: 8, maxLength: 8 });
  const count = Number(Deno.env.get("MASK_RUNS") ?? 48);
  await holdsFor(
    fc.noBias(fc.tuple(fc.constantFrom(...Object.keys(FILES)), steps)),
    count,
    async ([name, steps]) => {
      const root = scene.folder({ [name]: FILES[name] }, `root${runs++}`);
      const client = await connect(scene, { write: [root] });
      for (const [tool, args] of steps) {
        const result = await client.call(tool, {
          ...args,
          [args.destination ? "source" : "path"]: name,
        });
        if (!result.isError && args.destination) name = args.destination;
        changes += !result.isError && tool !== "read_file";
        const seen = [
          result,
          await client.call("read_file", { path: name, offset: -20 }),
          await client.call("search_text", { pattern: "[A-Za-z]{2}\\d|^[^l]", regex: true }),
          await client.request("resources/read", { uri: `file://${root}/${name}` }),
        ];
        assert(!leaks(seen), `${tool}: ${JSON.stringify(seen).slice(0, 2000)}`);
      }
    },
  );
  assert(changes > count);
});

test("no way of reading shows a secret, in a file or in a member", async (scene) => {
  const inside = {
    ...FILES,
    "long.txt": `${numbered(99)}id=${KEY_ID}`,
    "p.pdf": pagedPdf([["token", SECRET], null], { stamp: KEY_ID }),
    "s.xlsx": workbook({ Keys: [SECRET], [KEY_ID]: ["a"] }),
    "no mark.txt": utf16le(`token ${SECRET}\n`),
    "data.bin": bytes([1, 2, 3, 0, 0, 0], `\0\0${SECRET}\0`.repeat(9)),
    "i.gif": bytes("GIF89a\0\0 ", SECRET),
    "a.eml": mail("Hello", { "a.txt": SECRET }),
  };
  const holders = {
    "packed.zip": zip(inside),
    "stored.zip": zip(inside, { stored: true }),
    "all.eml": mail("Hello", inside),
  };
  const root = scene.folder({ ...inside, ...holders });
  const client = await connect(scene, { read: [root], rateLimits: { total: 0 } });
  const places = [
    ...Object.keys({ ...inside, ...holders }).map((path) => ({ path })),
    ...Object.keys(holders).flatMap((path) =>
      Object.keys(inside).map((member) => ({ path, member }))
    ),
  ];
  const ways = [
    ...[undefined, "utf-8", "utf-16le", "utf-16be", "utf-32be", "gbk", "iso-2022-jp"].map((
      encoding,
    ) => ({ encoding })),
    { pages: "2" },
    { sheet: "Keys" },
    { offset: -1, column: 12 },
  ].flatMap((way) => [way, { ...way, raw: true }]);
  let masked = 0;
  for (const args of places.flatMap((place) => ways.map((way) => ({ ...place, ...way })))) {
    const result = await client.call("read_file", args);
    assert(!leaks(result), JSON.stringify([args, result]));
    masked += JSON.stringify(result).includes("[masked:");
  }
  assert(masked > 4 * places.length);
});

test("a change that would uncover a secret is refused, and one beside it is not", async (scene) => {
  const client = await connect(scene, { write: [scene.folder(FILES)] });
  const append = (path, content) => ["write_file", { path, content, mode: "append" }];
  for (
    const call of [
      append("a.txt", "a\0".repeat(40)),
      append("r.rtf", "x"),
      ["edit_file", { path: "c.txt", edits: [{ old_text: "mysql://", new_text: "" }] }],
      ["edit_file", { path: "a.txt", edits: [{ old_text: "token", new_text: "{\\rtf1 " }] }],
      ["copy_file", { source: "n.ipynb", destination: "n.json" }],
    ]
  ) assertMatch(await client.failure(...call), /uncover a masked secret/, JSON.stringify(call));
  for (const path of ["b.txt", "long.txt"]) await client.text(...append(path, "\nnext"));
  await client.text("edit_file", {
    path: "n.ipynb",
    edits: [{ old_text: "token", new_text: "key" }],
  });
  await client.text("move_file", { source: "a.txt", destination: "a.md" });
  assertEquals(scene.read("root/b.txt"), `id=${KEY_ID}\nnext`);
});
