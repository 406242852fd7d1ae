/** Pure logic, so the rules of Windows are tested on every system. */

import { assert, assertEquals, assertThrows } from "@std/assert";
import { posix as node, win32 } from "node:path";
import { compileGlob } from "../../lib/base/glob.ts";
import { posix } from "../../lib/base/path.ts";
import { inside, misspelling, pathFromUri, uriFromPath } from "../../lib/files/spelling.ts";
import { fc, holdsFor } from "../support/property.ts";

Deno.test("Windows paths match in any case and with either slash", () => {
  const within = (root, path) =>
    misspelling(path, true) ?? inside(root, win32.resolve(root, path), true);
  assertEquals(within("Q:\\w", "q:/w/a"), "a");
  assertEquals(within("Q:\\", "q:/a"), "a");
  assertEquals(within("\\\\host\\share\\w", "//HOST/share/w/a"), "a");
  for (const path of ["q:/w2/a", "r:/w/a", "..\\a", "\\\\host\\share\\a"]) {
    assertEquals(within("Q:\\w", path), undefined);
  }
});

Deno.test("what Windows would open as something else is refused", () => {
  for (const path of ["a.txt::$DATA", "NUL", "d/com1.txt", "a.", "a /b", "\\\\?\\Q:\\w", "q:a"]) {
    assert(misspelling(path, true), path);
  }
  for (const path of ["null", "../a", "a.b"]) assertEquals(misspelling(path, true), undefined);
});

Deno.test("a path survives being a URI", () => {
  assertEquals(pathFromUri(uriFromPath("/a b/#?%é", false), false), "/a b/#?%é");
  assertEquals(pathFromUri(uriFromPath("Q:\\a b", true), true), "Q:/a b");
  assertEquals(pathFromUri("file:///q%3A/w", true), "q:/w");
  assertEquals(pathFromUri("file://host/share/a", true), "//host/share/a");
});

Deno.test("our POSIX path functions agree with Node's", () => {
  const path = fc.array(fc.constantFrom("a", ".b", ".", "..", "/", "/", "\n")).map((all) =>
    all.join("")
  );
  return holdsFor(fc.array(path, { maxLength: 3 }), 2000, (parts) => {
    const whole = posix.resolve("/start", ...parts);
    assertEquals(whole, node.resolve("/start", ...parts));
    assertEquals([posix.dirname(whole), posix.basename(whole)], [
      node.dirname(whole),
      node.basename(whole),
    ]);
  });
});

Deno.test("globs match as people expect, and a hostile one ends", () => {
  for (
    const [glob, path, expected] of [
      ["*.ts", ".a.ts", true],
      ["*.ts", "a/b.ts", false],
      ["a/**/b", "a/b", true],
      ["a/**", "a", false],
      ["a/**", "a/b/c", true],
      ["?[!a-c][[:digit:]]", "😀d1", true],
      ["{a,b{c,d}}.x", "bd.x", true],
      ["\\*", "a", false],
      [`${"*a".repeat(40)}b`, "a".repeat(200), false],
    ]
  ) assertEquals(compileGlob(glob)(path.split("/")), expected, glob);
  assertThrows(() => compileGlob("{a,b}".repeat(30)), Error, "alternatives");
});
