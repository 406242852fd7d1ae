import { assert, assertEquals, assertMatch } from "@std/assert";
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { toJpeg } from "../../lib/formats/images/to_jpeg.ts";
import { exif } from "../formats/images/builders.ts";
import { reader } from "../support/reading.ts";
import { bytes, PNG, SECRET } from "../support/samples.ts";
import { eachWall, test } from "../support/scene.ts";

function chunk(tag, data) {
  const frame = Buffer.concat([
    Buffer.alloc(4),
    Buffer.from(tag),
    Buffer.from(data),
    Buffer.alloc(4),
  ]);
  frame.writeUInt32BE(data.length);
  frame.writeUInt32BE(crc32(frame.subarray(4, -4)), frame.length - 4);
  return frame;
}

/** A grey PNG. `shade` gives each row's, and `rows` can make it hold fewer than it claims. */
function png(width, height, { shade = () => 0, rows = height, more = [] } = {}) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const data = Buffer.alloc((width + 1) * rows);
  for (let y = 0; y < rows; y++) data.fill(shade(y), y * (width + 1) + 1, (y + 1) * (width + 1));
  const chunks = [
    chunk("IHDR", header),
    ...more,
    chunk("IDAT", deflateSync(data)),
    chunk("IEND", []),
  ];
  return bytes(PNG.subarray(0, 8), ...chunks);
}

/** 64 by 32, and red in the top left quarter alone. `inserted` follows its first marker. */
async function jpeg(...inserted) {
  const data = new Uint8ClampedArray(64 * 32 * 3).map((_, at) =>
    at % 3 === 0 && at / 3 % 64 < 32 && at < 64 * 16 * 3 ? 255 : 0
  );
  const file = await toJpeg({ width: 64, height: 32, channels: 3, data }, {
    maxBytes: 1e5,
    checkpoint() {},
  });
  return bytes(file.subarray(0, 2), ...inserted, file.subarray(2));
}

/** What Deno's own decoder makes of an image block. `at` gives a pixel's first channel. */
async function seen({ data }) {
  const bitmap = await createImageBitmap(new Blob([Uint8Array.fromBase64(data)]));
  const { width, height } = bitmap;
  const pixels = bitmap[Symbol.for("Deno_bitmapData")]();
  const channels = pixels.length / width / height;
  return { width, height, at: (x, y) => pixels[(y * width + x) * channels] };
}

eachWall("a large image is scaled, and a resource still gives the original", async (scene) => {
  let seed = 1;
  const noise = Uint8Array.from({ length: 8e5 }, () => seed = seed * 48271 % 2147483647);
  const large = png(2400, 1200, { shade: (y) => y < 600 ? 0 : 255, more: [chunk("paDd", noise)] });
  const client = await scene.connect([scene.folder({ "a.png": large })]);
  const [image, note] = (await client.call("read_file", { path: "a.png" })).content;
  assertMatch(note.text, /^\[Image, image\/png, .*, 2400×1200 pixels; shown at 2000×1000\]$/);
  const { width, height, at } = await seen(image);
  assertEquals([width, height, at(9, 499), at(9, 500)], [2000, 1000, 0, 255]);
  const raw = await client.call("read_file", { path: "a.png", raw: true });
  const resource = await client.result("resources/read", {
    uri: `file://${scene.path("root/a.png")}`,
  });
  assert(
    raw.content[0].data === large.toBase64() && resource.contents[0].blob === large.toBase64(),
  );
});

test("a picture that will not compress still fits the bytes allowed", async (scene) => {
  let seed = 1;
  const data = new Uint8ClampedArray(600 * 400 * 3).map(() =>
    (seed = seed * 48271 % 2147483647) & 255
  );
  const file = await toJpeg({ width: 600, height: 400, channels: 3, data }, {
    maxBytes: 1e6,
    checkpoint() {},
  });
  const { blocks } = await reader(scene, { a: file }, { limits: { mediaBytes: 25_000 } });
  const [image] = await blocks("a");
  assert(file.length > 100_000 && Uint8Array.fromBase64(image.data).length <= 25_000);
  const { width, height } = await seen(image);
  assert(width > 200 && Math.abs(width / height - 1.5) < 0.01);
});

test("every EXIF orientation is set upright", async (scene) => {
  const corners = {
    2: "right top",
    3: "right bottom",
    4: "left bottom",
    5: "left top",
    6: "right top",
    7: "right bottom",
    8: "left bottom",
  };
  const { blocks } = await reader(scene, {
    png: png(8, 4, { shade: (y) => y === 0 ? 255 : 0, more: [chunk("eXIf", exif(6))] }),
  });
  for (const [orientation, corner] of Object.entries(corners)) {
    scene.file("root/a", await jpeg([0xff, 0xe1, 0, 34], "Exif\0\0", exif(Number(orientation))));
    const { width, height, at } = await seen((await blocks("a"))[0]);
    assertEquals([width, height], orientation < 5 ? [64, 32] : [32, 64]);
    const red = Object.entries({ left: 4, right: width - 4 }).flatMap(([side, x]) =>
      Object.entries({ top: 4, bottom: height - 4 }).filter(([, y]) => at(x, y) > 200)
        .map(([end]) => `${side} ${end}`)
    );
    assertEquals(red, [corner], orientation);
  }
  const turned = await seen((await blocks("png"))[0]);
  assertEquals([turned.width, turned.at(3, 7), turned.at(0, 0)], [4, 255, 0]);
});

test("a tall image comes in parts at its full width, and pages gives the rest", async (scene) => {
  const { blocks } = await reader(scene, { a: png(60, 19_000, { shade: (y) => y / 100 }) });
  const first = await blocks("a");
  assertMatch(first.pop().text, /10 overlapping parts.*\n\[Cut: continue with pages="9-10"\]$/);
  let reached = 0;
  for (const part of [...first, ...(await blocks("a", { pages: "9-10" })).slice(0, -1)]) {
    const { width, height, at } = await seen(part);
    assert(width === 60 && height <= 2000 && at(0, 0) <= reached);
    reached = at(0, height - 1);
  }
  assertEquals(reached, 189);
});

test("a damaged image is never sent, and one of too many pixels is not decoded", async (scene) => {
  const damaged = {
    cut: PNG.subarray(0, 50),
    flipped: PNG.with(45, 1),
    short: png(99, 99, { rows: 9 }),
    jpeg: (await jpeg()).subarray(0, -20),
    gif: bytes("GIF89a", [1, 0, 1, 0, 0, 0, 0, 0x2c]),
    webp: bytes("RIFF", [99, 0, 0, 0], "WEBPVP8 ", [80, 0, 0, 0]),
  };
  const { read, fail } = await reader(scene, {
    ...damaged,
    many: png(50_000, 50_000, { rows: 1 }),
    stray: await jpeg([0xff, 0xfe, 0, 2], "junk"),
    secret: png(3000, 1, { more: [chunk("tEXt", `a\0${SECRET}`)] }),
  });
  for (const path of Object.keys(damaged)) {
    for (const raw of [false, true]) assertMatch(await fail(path, { raw }), /a damaged image/);
  }
  assertMatch(await fail("many"), /50000×50000 pixels it is over the limit of 64 megapixels/);
  assertMatch(await read("stray"), /64×32 pixels/);
  assertMatch(await read("secret"), /holds a secret/);
});
