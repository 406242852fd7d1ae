import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { pagesOf } from "../support/pages.ts";
import { bytes, latin1, numbered, PNG, utf16be, utf16le, WAV } from "../support/samples.ts";
import { eachWall, fixture, LINUX } from "../support/scene.ts";

const WESTERN = "Le café est très bon.\nIl coûte trois euros à Noël.\n";
const LEGACY = {
  "shift_jis": [
    "これは日本語の文章です。会議は明日の午後三時から始まります。",
    "82b182ea82cd93fa967b8cea82cc95b68fcd82c582b7814289ef8b6382cd96be93fa82cc8cdf8ce38e4f8e9e82a982e78e6e82dc82e882dc82b78142",
  ],
  "windows-1251": [
    "Это обычный русский текст о погоде и природе.",
    "ddf2ee20eee1fbf7edfbe920f0f3f1f1eae8e920f2e5eaf1f220ee20efeee3eee4e520e820eff0e8f0eee4e52e",
  ],
  "gb18030": [
    "这是一个简单的中文文本文件，用于检查编码是否正确。",
    "d5e2cac7d2bbb8f6bcf2b5a5b5c4d6d0cec4cec4b1becec4bcfea3acd3c3d3dabcecb2e9b1e0c2ebcac7b7f1d5fdc8b7a1a3",
  ],
};

eachWall("every encoding and line ending reads and searches as the same text", async (scene) => {
  const crlf = WESTERN.replaceAll("\n", "\r\n");
  const files = {
    bom: bytes("\ufeff", crlf),
    cr: WESTERN.replaceAll("\n", "\r"),
    le: utf16le(`\ufeff${crlf}`),
    be: utf16be(`\ufeff${crlf}`),
    unmarked: utf16le(crlf),
    western: latin1(crlf),
  };
  const guesses = { unmarked: "utf-16le", western: "windows-1252" };
  const client = await scene.connect([scene.folder(files)]);
  for (const path of Object.keys(files)) {
    const note = guesses[path] ? `[Decoded as ${guesses[path]}, which is a guess]\n` : "";
    assertEquals(await client.text("read_file", { path }), note + WESTERN);
    assertEquals(await client.text("read_file", { path, offset: -1 }), note + WESTERN.slice(22));
  }
  assertEquals(
    (await client.text("search_text", { pattern: "coûte trois" })).split("\n"),
    Object.keys(files).sort().map((path) => `${path}:2:Il coûte trois euros à Noël.`),
  );
  for (const [path, [text, hex]] of Object.entries(LEGACY)) {
    scene.file(`root/${path}`, Uint8Array.fromHex(hex));
    const note = `[Decoded as ${path}, which is a guess]\n`;
    assertEquals(await client.text("read_file", { path }), note + text);
    assertEquals(
      await client.text("search_text", { pattern: text.slice(3, 8) }),
      `${path}:1:${text}`,
    );
  }
});

eachWall("a file that is ASCII until far down is still decoded", async (scene) => {
  const root = scene.folder({ log: latin1(numbered(20_000) + WESTERN) });
  const client = await scene.connect([root]);
  assertStringIncludes(await client.text("read_file", { path: "log", offset: -2 }), WESTERN);
});

eachWall("offset and limit choose lines, and a cut page says how to go on", async (scene) => {
  const client = await scene.connect([scene.folder({ a: numbered(5), empty: "" })]);
  const read = (args) => client.text("read_file", { path: "a", ...args });
  assertEquals(await read({ offset: 2, limit: 1 }), "[Cut: continue with offset=3]\nline 2\n");
  assertEquals(await read({ offset: -2 }), "line 4\nline 5\n");
  assertEquals(await read({ offset: -99 }), numbered(5));
  assertEquals(await read({ path: "empty" }), "");
  assertMatch(await client.failure("read_file", { path: "a", offset: 6 }), /it has 5 lines/);
  assertMatch(await client.failure("read_file", { path: "." }), /use list_directory/);
  assertMatch(await client.failure("read_file", { path: "b" }), /^Cannot read "b": it does not/);
});

eachWall("all of a line that is longer than a page can be reached", async (scene) => {
  const text = `start\n${"😀é".repeat(30_000)}\nend\n`;
  const client = await scene.connect([scene.folder({ a: text })]);
  assertEquals((await pagesOf(client, "read_file", { path: "a" })).join(""), text);
});

eachWall("any page of a 1 GB log costs bounded memory", async (scene) => {
  const path = scene.file("root/huge.log", numbered(20_000));
  // A hole keeps the test quick, and is read like any other bytes.
  Deno.truncateSync(path, 1 << 30);
  Deno.writeTextFileSync(path, `\n${numbered(10_000)}last\n`, { append: true });
  const client = await scene.connect([scene.path("root")]);
  assertMatch(await client.text("read_file", { path }), /^\[Cut: continue with offset=\d+\]\n/);
  assertEquals(await client.text("read_file", { path, offset: -1 }), "last\n");
  assertEquals(await client.text("read_file", { path, offset: 30_002 }), "last\n");
  assert(client.memory("VmHWM") < 300, `${client.memory("VmHWM")} MB`);
}, { only: LINUX });

eachWall("images and sounds come back as such, and other binaries as a type", async (scene) => {
  const big = bytes(PNG, new Uint8Array(6 << 20));
  const root = scene.folder({ "a.txt": PNG, b: WAV, c: bytes([0x1f, 0x8b, 8, 0]), big });
  const client = await scene.connect([root]);
  assertEquals((await client.call("read_file", { path: "a.txt" })).content, [
    { type: "image", mimeType: "image/png", data: PNG.toBase64() },
    { type: "text", text: "[Image, image/png, 69 B, 1×1 pixels]" },
  ]);
  assertEquals((await client.call("read_file", { path: "b" })).content, [
    { type: "audio", mimeType: "audio/wav", data: WAV.toBase64() },
    { type: "text", text: "[Sound, audio/wav, 46 B]" },
  ]);
  assertMatch(
    await client.text("read_file", { path: "c" }),
    /^\[Binary file, application\/gzip, 4 B/,
  );
  assertMatch(
    await client.text("read_file", { path: "big", raw: true }),
    /6 MiB.*limits\.mediaBytes/,
  );
});

eachWall("documents are read as paged text, or refused with the cause", async (scene) => {
  const expected = {
    "report.pdf": /^--- Page 1 of 2 ---\nQuarterly report/,
    "report.docx": /# Quarterly report/,
    "budget.xlsx": /\| 1\/3\/24 /,
    "slides.pptx": /Slide 1/,
    "analysis.ipynb": /```/,
  };
  const refused = {
    "encrypted.pdf": /password/,
    "encrypted.docx": /password/,
    "scanned.pdf": /scan/,
  };
  const names = Object.keys({ ...expected, ...refused });
  const root = scene.folder(Object.fromEntries(names.map((name) => [name, fixture(name)])));
  scene.file("root/cut.docx", fixture("report.docx").subarray(0, 900));
  const client = await scene.connect([root]);
  for (const [path, pattern] of Object.entries(expected)) {
    const whole = await client.text("read_file", { path });
    assertMatch(whole, pattern);
    assertEquals((await pagesOf(client, "read_file", { path, limit: 7 })).join(""), whole);
  }
  for (const [path, cause] of Object.entries({ ...refused, "cut.docx": /damaged/ })) {
    assertMatch(await client.failure("read_file", { path }), cause);
  }
  const policy = scene.policy({ limits: { documentBytes: 1000 } });
  const strict = await scene.connect([root, "--policy", policy]);
  assertMatch(await strict.failure("read_file", { path: "report.pdf" }), /limits\.documentBytes/);
});

eachWall("read_files shares one budget, and goes on after a failure", async (scene) => {
  const root = scene.folder({ a: numbered(9000), b: "short\n", c: numbered(9000), ".env": "x" });
  const client = await scene.connect([root]);
  const text = await client.text("read_files", { paths: ["a", "gone", ".env", "b", "c"] });
  assert(text.length > 17_000 && text.split("\n").length < 2000);
  assertMatch(text, /^\[Cut: .*\n==> a <==\n\[Cut: continue with read_file offset=\d+\]\nline 1\n/);
  assertMatch(text, /==> gone <==\n.*does not exist.*\n\n==> \.env <==\n.*denied/);
  assertMatch(text, /==> b <==\nshort\n\n==> c <==\n\[Cut/);
  const many = await client.text("read_files", { paths: Array(100).fill("a") });
  assert(many.length <= 24_000);
  assertMatch(many, /^\[Cut: .*call again with the paths after the first \d+\]/);
});

eachWall("a read never returns what the file held before", async (scene) => {
  const client = await scene.connect([scene.folder()]);
  for (const text of ["one", "two"]) {
    Deno.utimeSync(scene.file("root/a", text), 1000, 1000);
    assertEquals(await client.text("read_file", { path: "a" }), text);
    assertEquals(await client.text("search_text", { pattern: text }), `a:1:${text}`);
  }
});

eachWall("a stray zero byte leaves a text readable, but an archive stays binary", async (scene) => {
  const text = `${numbered(9)}né\0\n${numbered(9)}`;
  const archive = `.env${"\0".repeat(400)}${numbered(5000)}`;
  const client = await scene.connect([scene.folder({ text, archive })]);
  assertEquals(await client.text("read_file", { path: "text" }), text);
  assertMatch(await client.text("read_file", { path: "archive" }), /^\[Binary file/);
  assertEquals(await client.text("search_text", { pattern: "né" }), "text:10:né\0");
});
