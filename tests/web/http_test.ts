/** The client against RFC 9110 and RFC 9112, with answers written byte by byte. */

import { assertEquals } from "@std/assert";
import * as zlib from "node:zlib";
import { bytes, numbered } from "../support/samples.ts";
import { test } from "../support/scene.ts";
import { assertFails, networkOf, redirect, verbatim } from "./support.ts";

const TEXT = numbered(300);
const OK = "HTTP/1.1 200 OK\r\n";
const CHUNKED = `${OK}Transfer-Encoding: chunked\r\n\r\n`;
const gzip = zlib.gzipSync(TEXT);
const brotli = zlib.brotliCompressSync(TEXT);
const zstd = zlib.zstdCompressSync(TEXT);

/** Each case ends in the text that must come, or in a pattern for the error. */
function answers(name, cases, settings) {
  test(name, async (scene) => {
    const { fetch } = networkOf(settings);
    for (const [title, parts] of Object.entries(cases)) {
      const expected = parts.at(-1);
      const result = fetch(verbatim(scene, ...parts.slice(0, -1)));
      const check = typeof expected === "string"
        ? result.then(({ text }) => assertEquals(text, expected))
        : assertFails(result, expected);
      await check.catch((cause) => Promise.reject(new Error(title, { cause })));
    }
  });
}

const coded = (name, ...body) => [`${OK}Content-Encoding: ${name}\r\n\r\n`, bytes(...body)];

answers("every coding is undone, in each form that servers send", {
  "gzip": [...coded("X-GZIP", gzip), TEXT],
  "two members": [...coded("gzip", gzip, zlib.gzipSync("end")), `${TEXT}end`],
  "trailing bytes": [...coded("gzip", gzip, "\0\0<!-- cached -->"), TEXT],
  "a file's name": [
    ...coded("gzip", [0x1f, 0x8b, 8, 8], gzip.subarray(4, 10), "a.txt\0", gzip.subarray(10)),
    TEXT,
  ],
  "deflate": [...coded("deflate", zlib.deflateSync(TEXT)), TEXT],
  "bare deflate": [...coded("deflate", zlib.deflateRawSync(TEXT)), TEXT],
  "Brotli": [...coded("br", brotli), TEXT],
  "zstd": [...coded("zstd", zstd), TEXT],
  "two frames around a skipped one": [
    ...coded("zstd", zstd, [0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 9], zstd),
    TEXT + TEXT,
  ],
  "two codings": [...coded("gzip, br", zlib.brotliCompressSync(gzip)), TEXT],
  "a coding of the transfer": [`${OK}Transfer-Encoding: gzip\r\n\r\n`, gzip, TEXT],
  "no coding at all": [...coded("identity, utf-8", TEXT), TEXT],
  ...Object.fromEntries(
    ["gzip", "deflate", "br", "zstd"].map((name) => [`empty ${name}`, [...coded(name), ""]]),
  ),
});

answers("a coded body that is cut or damaged is never passed off as whole", {
  "gzip": [...coded("gzip", gzip.subarray(0, -20)), /gzip data is damaged or cut short/],
  "its checksum": [...coded("gzip", gzip.subarray(0, -8), new Uint8Array(8)), /damaged/],
  "its second member": [...coded("gzip", gzip, gzip.subarray(0, 30)), /damaged/],
  "deflate": [...coded("deflate", zlib.deflateRawSync(TEXT).subarray(0, -20)), /damaged/],
  "Brotli": [...coded("br", brotli.subarray(0, -20)), /damaged/],
  "zstd": [...coded("zstd", zstd.subarray(0, -20)), /damaged/],
  "another coding": [...coded("compress", TEXT), /not asked for/],
});

const LARGE = "a".repeat(3000);

answers("the limit counts what every coding gives", {
  "gzip": [...coded("gzip", ...Array(3).fill(zlib.gzipSync(LARGE.slice(2000)))), /over the limit/],
  "deflate": [...coded("deflate", zlib.deflateSync(LARGE)), /over the limit/],
  "Brotli": [...coded("br", zlib.brotliCompressSync(LARGE)), /over the limit/],
  "zstd": [...coded("zstd", zlib.zstdCompressSync(LARGE)), /over the limit/],
  "chunks": [CHUNKED, `bb8\r\n${LARGE}\r\n0\r\n\r\n`, /over the limit/],
  "just as much": [...coded("br", zlib.brotliCompressSync(LARGE.slice(952))), LARGE.slice(952)],
}, { limits: { downloadBytes: 2048 } });

answers("a body is framed as the head says", {
  "a length": [`${OK}Content-Length: 2\r\n\r\nabc`, "ab"],
  "the same length twice": [`${OK}Content-Length: 2, 2\r\ncontent-length: 02\r\n\r\nab`, "ab"],
  "chunks, with extensions and trailers": [
    ...`${CHUNKED}01;x="y"\r\na\r\nA \r\n0123456789\r\n0\r\nExpires: 0\r\n\r\n`,
    "a0123456789",
  ],
  "chunks win over a length": [
    `${OK}Content-Length: 1\r\nTransfer-Encoding: Chunked\r\n\r\n2\r\nab\r\n0\r\n\r\n`,
    "ab",
  ],
  "the end of the connection": ["HTTP/1.0 200\n\nab", "ab"],
  "early hints": [`HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n${OK}\r\nab`, "ab"],
  "a folded field": [`${OK}Content-Encoding:\r\n gzip\r\n\r\n`, gzip, TEXT],
  "no content": ["HTTP/1.1 204 No Content\r\nContent-Length: 5\r\n\r\n", ""],
  "a range that is everything": ["HTTP/1.1 206 \r\nContent-Range: bytes 0-1/2\r\n\r\nab", "ab"],
});

answers("an answer that could be read in two ways, or is incomplete, is an error", {
  "two lengths": [
    `${OK}Content-Length: 1\r\nContent-Length: 2\r\n\r\nab`,
    /Length headers that differ/,
  ],
  "two in one field": [`${OK}Content-Length: 2, 1\r\n\r\nab`, /Length headers that differ/],
  "two locations": ["HTTP/1.1 302 \r\nLocation: /a\r\nLocation: /b\r\n\r\n", /Location headers/],
  "a signed length": [`${OK}Content-Length: +2\r\n\r\nab`, /not valid HTTP/],
  "too short": [`${OK}Content-Length: 3\r\n\r\nab`, /before it had answered in full/],
  "no last chunk": [`${CHUNKED}2\r\nab\r\n`, /before it had answered in full/],
  "a chunk that overruns": [`${CHUNKED}1\r\nabcd\r\n0\r\n\r\n`, /not valid HTTP/],
  "half a head": [OK, /before it had answered in full/],
  "another protocol": ["220 mail ready\r\n", /not valid HTTP/],
  "an endless head": [OK, "A: b\r\n".repeat(30_000), /not valid HTTP/],
  "a range": ["HTTP/1.1 206 \r\nContent-Range: bytes 0-1/9\r\n\r\nab", /only a part/],
});

answers("a status is explained, whatever is wrong with its body", {
  "404": ["HTTP/1.1 404 \r\nContent-Encoding: gzip\r\n\r\nplain", /404: there is no such page/],
  "429": ["HTTP/1.1 429 \r\nRetry-After: 90\r\n\r\n", /try again in 90 s/],
  "401": ["HTTP/1.1 401 \r\n\r\n", /needs a login/],
  "302": ["HTTP/1.1 302 \r\n\r\n", /without saying where/],
});

test("a request offers every coding, and keeps the bytes of an address", async (scene) => {
  const site = scene.mock(({ url }) =>
    url.pathname === "/" ? redirect("/caf\xc3\xa9/\xe9?#top")() : new Response("there")
  );
  assertEquals((await networkOf().fetch(site.url)).url, `${site.url}/caf%C3%A9/%E9?`);
  assertEquals(site.requests[1].url.href, `${site.url}/caf%C3%A9/%E9?`);
  assertEquals(site.requests[0].headers.get("accept-encoding"), "gzip, deflate, br, zstd");
});
