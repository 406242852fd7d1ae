/** One line in the table of formats gives a format to reading, searching and fetching. */

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { epub, xlsb } from "../formats/documents/office_builders.ts";
import { eachWall, fixture, test } from "../support/scene.ts";

const PHRASES = {
  "lease.doc": "or an agent",
  "lease.odt": "or an agent",
  "lease.rtf": "or an agent",
  "prices.xls": "£1,219.50",
  "protected.xls": "£1,219.50",
  "prices.ods": "£1,219.50",
  "rates.xlsb": "4.5%",
  "tour.odp": "Too long?",
  "guide.epub": "Let it rest",
};
const FILES = Object.fromEntries(
  Object.keys(PHRASES).map((name) => [name, name.endsWith(".xlsb") ? xlsb() : fixture(name)]),
);

eachWall("each format is read, searched and fetched", async (scene) => {
  const site = scene.mock(({ url }) => new Response(FILES[url.pathname.slice(1)]));
  const flags = ["--fetch", site.host, "--search-url", `${site.url}/search`, "--rate-limit", "0"];
  const client = await scene.connect([scene.folder(FILES), ...flags]);
  for (const [path, phrase] of Object.entries(PHRASES)) {
    assertStringIncludes(await client.text("read_file", { path }), phrase);
    assertStringIncludes(await client.text("search_text", { pattern: phrase }), path);
    assertStringIncludes(await client.text("web_fetch", { url: `${site.url}/${path}` }), phrase);
  }
});

test("a long book names its sections, which pages chooses", async (scene) => {
  const nav = '<nav epub:type="toc"><a href="text/p%201.html">The end</a></nav>';
  const book = epub(["<p>Long ago</p>".repeat(2000), "Ever after"], {
    manifest: '<item id="nav" href="nav.html" properties="nav"/>',
    parts: { "book/nav.html": nav },
  });
  const client = await scene.connect([scene.folder({ "a.epub": book })]);
  const first = await client.text("read_file", { path: "a.epub" });
  assertStringIncludes(first, '[2 sections: 2 "The end"; choose some with pages]');
  const last = await client.text("read_file", { path: "a.epub", pages: "2" });
  assertEquals(last.trimEnd(), "--- Section 2 of 2: The end ---\n\nEver after");
});

test("a secret that a document splits into runs is masked", async (scene) => {
  const [head, tail] = ["ghp_", "R4nd0mT0k3nV4lu3F0rT3st1ngPurp0s3s12"];
  const root = scene.folder({
    "a.rtf": `{\\rtf1 ${head}{\\b ${tail}}}`,
    "a.epub": epub([`${head}<b>${tail}</b>`]),
  });
  const client = await scene.connect([root]);
  for (const path of ["a.rtf", "a.epub"]) {
    assert(!(await client.text("read_file", { path })).includes(tail), path);
  }
});
