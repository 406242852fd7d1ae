import { assert, assertEquals, assertMatch } from "@std/assert";
import { join } from "node:path";
import { connect } from "../support/library.ts";
import { pagesOf } from "../support/pages.ts";
import { textOf } from "../support/peer.ts";
import { fc, holdsFor } from "../support/property.ts";
import { bytes, utf16be, utf16le } from "../support/samples.ts";
import { exists, link, test, UNIX } from "../support/scene.ts";

const textOfParts = (parts, maxLength) =>
  fc.array(fc.constantFrom(...parts), { maxLength, size: "max" }).map((all) => all.join(""));
const encoding = fc.constantFrom(
  (text) => bytes(text),
  (text) => bytes("\ufeff", text),
  (text) => utf16le(`\ufeff${text}`),
  (text) => utf16be(`\ufeff${text}`),
);

test("no tree of links leads a read or a write out of the root", async (scene) => {
  const path = fc.array(
    fc.constantFrom("a", "b", "c", "d", "f", "..", "..", ".", "out", "root", ".env"),
    {
      minLength: 1,
      maxLength: 4,
    },
  ).map((names) => names.join("/"));
  const target = fc.tuple(fc.constantFrom("", "", "root", "out"), path);
  const links = fc.dictionary(fc.constantFrom("a", "b", "c", "d/a", "d/b"), target, { minKeys: 2 });
  let [run, served] = [0, 0];
  await holdsFor(
    fc.tuple(links, fc.array(path, { minLength: 20 })),
    100,
    async ([links, paths]) => {
      const top = `${run++}/up/up/up/up`;
      const out = scene.folder({ f: "private", "d/f": "private" }, `${top}/out`);
      const root = scene.folder({ f: "open", "d/f": "open", ".env": "private" }, `${top}/root`);
      for (const [name, [anchor, to]] of Object.entries(links)) {
        scene.file(`${top}/root/${name}`, link(anchor ? `${scene.path(top, anchor)}/${to}` : to));
      }
      const client = await connect(scene, { write: [root] });
      for (const path of paths) {
        const text = textOf(await client.call("read_file", { path }));
        assert(!/private|Internal error/.test(text), text);
        served += text === "open";
      }
      assertMatch(await client.text("search_text", { pattern: "private" }), /^\[No matches\]\n/);
      for (const path of paths) {
        await client.call("write_file", { path, content: "!", mode: "append" });
      }
      const list = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
      assertEquals([list(scene.path(top)), list(out), list(join(out, "d"))], [["out", "root"], [
        "d",
        "f",
      ], ["f"]]);
      for (const name of ["out/f", "out/d/f", "root/.env"]) {
        assertEquals(scene.read(`${top}/${name}`), "private");
      }
      assert(!exists(scene.path(top, "../f")));
    },
  );
  assert(served > 20);
}, { only: UNIX });

test("the pages of a file, joined, are the file", async (scene) => {
  const client = await connect(scene, { read: [scene.folder()], limits: { resultChars: 1000 } });
  const text = textOfParts([
    "a",
    "é",
    "😀",
    "\n",
    "\r\n",
    "\r",
    " ",
    "word ".repeat(90),
    "😀".repeat(701),
  ], 150);
  const limit = fc.option(fc.integer({ min: 1, max: 30 }), { nil: undefined });
  const tail = fc.integer({ min: 1, max: 60 });
  await holdsFor(
    fc.tuple(text, encoding, limit, tail),
    100,
    async ([text, encode, limit, tail]) => {
      const path = scene.file("root/a", encode(text));
      const read = async (args) =>
        (await pagesOf(client, "read_file", { path, ...args }, 1000)).join("");
      const expected = text.replace(/\r\n?/g, "\n");
      assertEquals(await read({ limit }), expected);
      assertEquals(await read({ offset: -tail }), expected.split(/(?<=\n)/).slice(-tail).join(""));
    },
  );
});

test("an edit changes its one match and no other byte, or changes nothing", async (scene) => {
  const client = await connect(scene, { write: [scene.folder()] });
  const letters = ["a", "b", "é", "😀", "😁", " "];
  const [around, inner] = [textOfParts([...letters, "\n", "\r\n"], 25), textOfParts(letters, 4)];
  const input = fc.tuple(around, inner.filter(Boolean), around, inner, encoding);
  let applied = 0;
  await holdsFor(input, 400, async ([before, old_text, after, new_text, encode]) => {
    const text = before + old_text + after;
    const path = scene.file("root/a", encode(text));
    const { isError } = await client.call("edit_file", { path, edits: [{ old_text, new_text }] });
    assertEquals(isError, text.indexOf(old_text) !== text.lastIndexOf(old_text));
    assertEquals(Deno.readFileSync(path), encode(isError ? text : before + new_text + after));
    applied += !isError;
  });
  assert(applied > 100);
});
