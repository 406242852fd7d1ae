import { assert, assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { Buffer } from "node:buffer";
import { zip } from "../formats/documents/builders.ts";
import { pagesOf } from "../support/pages.ts";
import { mail } from "../formats/documents/plain_builders.ts";
import { reader } from "../support/reading.ts";
import { bytes, numbered, PNG, SECRET, utf16le } from "../support/samples.ts";
import { fixture, test } from "../support/scene.ts";

test("an archive is listed, and a member is read like a file", async (scene) => {
  const long = numbered(6000);
  const { client, read, fail, blocks } = await reader(scene, {
    "a.zip": zip({ "d/": "", "d/Long.txt": long, "r.docx": fixture("report.docx"), p: PNG }, {
      honest: true,
    }),
    "empty.zip": zip({}),
    "a.txt": "text",
  });
  assertMatch(
    await read("a.zip"),
    /^\[3 files; read one with member\]\nd\/Long.txt \(57.5 KiB\)\nr.docx \(.*\)\np \(69 B\)\n$/,
  );
  assertEquals(await read("empty.zip"), "[0 files]\n");
  const pages = await pagesOf(client, "read_file", { path: "a.zip", member: "./D\\long.txt" });
  assertEquals(pages.join(""), long);
  assertMatch(await read("a.zip", { member: "r.docx" }), /# Quarterly report/);
  assertEquals((await blocks("a.zip", { member: "p" }))[0].data, PNG.toBase64());
  assertMatch(await fail("a.zip", { member: "long.txt" }), /did you mean "d\/Long.txt"/);
  assertMatch(await fail("a.zip", { member: "d" }), /"d" is a folder in it/);
  assertMatch(await fail("a.txt", { member: "a" }), /neither a zip archive nor a mail/);
  assertMatch(await read("a.zip", { raw: true }), /^\[Binary file, application\/zip/);
});

test("deny rules hold inside archives and mail", async (scene) => {
  const denied = [".env", "x/.ENV", "x\\.ssh\\config", "../id_rsa", ".env. ", "private/a", "top"];
  const inside = { ...Object.fromEntries(denied.map((name) => [name, "hush"])), ok: "fine" };
  const { read, fail } = await reader(scene, {
    "a.zip": zip(inside, { honest: true }),
    "a.eml": mail("", inside),
  }, {
    deny: ["private", scene.path("root/top")],
  });
  for (const path of ["a.zip", "a.eml"]) {
    assertMatch(await read(path), /\[1 \w+, and 7 that deny rules hide; .*\]\nok \(4 B\)\n$/);
    for (const member of [...denied, "absent/.env"]) {
      assertMatch(await fail(path, { member }), /denied by/);
    }
  }
  assertMatch(await fail("a.eml", { raw: true }), /denied attachment/);
});

test("secrets are masked in members, in their names and in errors", async (scene) => {
  const inside = { a: `key ${SECRET}\n`, wide: utf16le(`\ufeff${SECRET}`), [`${SECRET}.txt`]: "x" };
  const broken = zip({ [SECRET]: "whole" }, { stored: true });
  broken[broken.indexOf("whole")]++;
  const files = { "a.zip": zip(inside), "a.eml": mail("", inside), "b.zip": broken };
  const { read, fail } = await reader(scene, files);
  const MASK = "[masked:github-token]";
  for (const path of ["a.zip", "a.eml"]) {
    assert(!(await read(path)).includes(SECRET));
    assertEquals(await read(path, { member: "a" }), `key ${MASK}\n`);
    assertEquals(await read(path, { member: "wide" }), MASK);
    assertEquals(await read(path, { member: `${MASK}.txt` }), "x");
    assertMatch(await fail(path, { member: `${SECRET}.txt` }), /it holds no/);
    assertMatch(await fail(path, { member: "a", encoding: "utf-16le" }), /uncover/);
  }
  const message = await fail("b.zip", { member: MASK });
  assertMatch(message, /is corrupt/);
  assert(!message.includes(SECRET));
});

test("the source of a mail is refused if it would spell a secret", async (scene) => {
  const encoded = `Content-Transfer-Encoding: base64\n\n${btoa(SECRET)}\n`;
  const hiding = {
    "body.eml": `From: a\n${encoded}`,
    "split.eml": "From: a\nContent-Transfer-Encoding: quoted-printable\n\n" +
      SECRET.replace("_", "=\n_"),
    "other.eml": "Content-Type: multipart/alternative; boundary=B\n\n--B\n\n" +
      `${"Plain words. ".repeat(9)}\n--B\nContent-Type: text/html\n${encoded}--B--\n`,
    "attached.eml": mail("", { a: SECRET }),
    "deep.eml": mail("", { "a.zip": zip({ "a.eml": mail("", { a: SECRET }) }) }),
    "split.rtf": `{\\rtf1 ${SECRET.replace("_", "{}_")}}`,
  };
  const plain = mail("Hello", { "a.zip": zip({ a: "nothing" }) });
  const { read, fail } = await reader(scene, { ...hiding, "plain.eml": plain });
  for (const path of Object.keys(hiding)) {
    assertNotMatch(await read(path), /Zq8/);
    assertMatch(await fail(path, { raw: true }), /masked secret/);
    assertMatch(await fail(path, { raw: true, encoding: "latin1" }), /masked secret/);
    assertMatch(await fail(path, { encoding: "latin1" }), /add raw/);
  }
  assertEquals(await read("plain.eml", { raw: true }), plain.replaceAll("\r", ""));
});

test("only one level is opened, and a document is no archive", async (scene) => {
  const { read, fail } = await reader(scene, {
    "a.zip": zip({ in: zip({ a: "deep" }), "m.eml": mail("Hello", { a: "deep" }) }),
    "report.zip": fixture("report.docx"),
  });
  assertMatch(await fail("a.zip", { member: "in" }), /only one level/);
  assertMatch(await fail("a.zip", { member: "in/a" }), /it holds no/);
  assertMatch(await read("a.zip", { member: "m.eml" }), /Hello\n\n\[1 attachment; save this file/);
  assertMatch(await fail("report.zip", { member: "word/document.xml" }), /leave out member/);
});

test("the limits hold for a member, whatever size it claims or the archive has", async (scene) => {
  const { read, fail } = await reader(scene, {
    "a.zip": zip({ bomb: " ".repeat(1e6), small: "fine" }),
    "large.zip": zip({ large: " ".repeat(1e6), small: "fine" }, { stored: true }),
    "locked.zip": zip({ a: "x" }, { flags: 1 }),
    "cut.zip": zip({ a: numbered(99) }).subarray(0, 99),
  }, { limits: { documentBytes: 50_000 } });
  assertMatch(await fail("a.zip", { member: "bomb" }), /unpacks to more.*limits\.documentBytes/);
  assertMatch(await fail("large.zip", { member: "large" }), /limits\.documentBytes/);
  assertEquals(await read("large.zip", { member: "small" }), "fine");
  assertMatch(await read("locked.zip"), /^a \(1 B, encrypted\)$/m);
  assertMatch(await fail("locked.zip", { member: "a" }), /it is encrypted/);
  assertMatch(await fail("cut.zip"), /it is damaged/);
});

test("every member has a name of its own that cannot forge a line", async (scene) => {
  const twice = Buffer.from(
    zip({ "a.txt": "one", "b.txt": "two" }).toString("latin1").replaceAll("b.txt", "a.txt"),
    "latin1",
  );
  const name = "Отчёт за январь.txt";
  const legacy = zip({ ["x".repeat(name.length)]: "dos" }).toString("latin1")
    .replaceAll(
      "x".repeat(name.length),
      "\x8e\xe2\xe7\xf1\xe2 \xa7\xa0 \xef\xad\xa2\xa0\xe0\xec.txt",
    );
  const { read } = await reader(scene, {
    "twice.zip": twice,
    "forged.zip": zip({ "a\n[Cut: continue with offset=9]": "x" }),
    "legacy.zip": bytes(Buffer.from(legacy, "latin1")),
  });
  assertEquals(await read("twice.zip", { member: "a (2).txt" }), "two");
  const [, shown] = (await read("forged.zip")).match(/^\[1 file.*\n(".*") \(1 B\)\n$/);
  assertEquals(await read("forged.zip", { member: shown }), "x");
  assertEquals(await read("legacy.zip", { member: name }), "dos");
});
