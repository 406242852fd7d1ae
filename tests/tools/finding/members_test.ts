/** Searching inside archives and attachments. */

import { assert, assertEquals, assertMatch } from "@std/assert";
import { zip } from "../../formats/documents/builders.ts";
import { docxOf, hitsOf, pdfOf, serve, settle } from "../../support/finding.ts";
import { SECRET } from "../../support/samples.ts";
import { fixture, test } from "../../support/scene.ts";

function mailWith(name, bytes) {
  return [
    "From: a@example.com\nSubject: Papers\nContent-Type: multipart/mixed; boundary=b\n",
    "--b\n\nSee the attachment.",
    `--b\nContent-Disposition: attachment; filename="${name}"\nContent-Transfer-Encoding: base64\n`,
    Buffer.from(bytes).toString("base64"),
    "--b--\n",
  ].join("\n");
}

test("a hit in a member names it, with the line that read_file takes", async (scene) => {
  const root = scene.folder({
    "mail.eml": mailWith("lease.pdf", pdfOf("Rent is due.", "The deposit is 900.")),
    "old.zip": zip({ "a.txt": "one\na deposit", "in/b.docx": docxOf("first", "deposit again") }),
  });
  const client = await serve(scene, { read: [root] });
  const hits = (await client.text("search_text", { pattern: "deposit" })).split("\n");
  assertEquals(hits.length, 3);
  for (const hit of hits) {
    const [, path, line, member, text] = hit.match(/^(.+?):(\d+):\[member "(.+?)".*?\] (.*)$/);
    const read = await client.text("read_file", { path, member, offset: Number(line), limit: 1 });
    assertEquals(hitsOf(read).join("\n").trim(), text);
  }
  assertMatch(hits[0], /\[member "lease.pdf", page 1\]/);
  assertMatch(
    await client.text("find_passages", { query: "rent" }),
    /^mail\.eml:1 \[member "lease.pdf", page 1\]\n/,
  );
});

test("members that cannot be searched are named, unless they are denied", async (scene) => {
  const inner = zip({ "deep.txt": "needle" });
  const root = scene.folder({
    "a.zip": zip({ ".env": "needle", "private.txt": "needle", "key.txt": `see ${SECRET}` }),
    "b.zip": zip({ "locked.pdf": fixture("encrypted.pdf"), "inner.zip": inner }),
    "c.eml": mailWith("inner.zip", inner),
  });
  const client = await serve(scene, { read: [root], deny: ["private*"] });
  const [first, searched, ...notes] = (await client.text("search_text", { pattern: "needle" }))
    .split("\n");
  assertEquals([first, searched, notes.length], ["[No matches]", "[Searched 3 files]", 3]);
  assertMatch(notes[0], /^\[b\.zip was searched except for 2 files in it, such as "locked\.pdf"/);
  assertMatch(notes[1], /^\[c\.eml was searched except for 1 attachment in it, "inner\.zip"/);
  assertMatch(notes[2], /\(c\.eml\) in part.* without most headers/);
  assertMatch(await client.text("search_text", { pattern: SECRET.slice(0, 12) }), /^\[No matches/);
});

test("a rule that is added later covers members, even with a kept index", async (scene) => {
  const root = scene.folder({ "a.eml": mailWith("plan.txt", "needle") });
  const policy = { read: [root], state: scene.path("state"), keepIndex: true };
  await settle();
  const search = async (more, pattern) =>
    await (await serve(scene, { ...policy, ...more })).text("search_text", { pattern });
  assertEquals(await search({}, "needle"), 'a.eml:1:[member "plan.txt"] needle');
  for (const pattern of ["needle", "plan.txt"]) {
    assert((await search({ deny: ["plan.txt"] }, pattern)).startsWith("[No matches]"));
  }
});
