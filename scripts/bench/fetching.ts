/** `deno task bench fetching`: all pages of long downloads, from a server on loopback. */

import { gzipSync } from "node:zlib";
import { allPages, growth, isolated } from "./growth.ts";

const SENTENCE = "Tides rise and fall twice a day, since the moon pulls at the water of the sea.";

const ITEMS = 3000;

/** Each has a media type, and makes one item of its body. */
const DOWNLOADS: Record<string, [type: string, item: (at: number) => string]> = {
  "a text": ["text/plain", (at) => `${at} ${SENTENCE} ${SENTENCE}\n`],
  "a manual": [
    "text/html",
    (at) => `<h2>Part ${at}</h2><p>${SENTENCE} <a href="/${at}">More</a><pre>run(${at})</pre>`,
  ],
  "a thread": [
    "text/html",
    (at) => `<div class="post"><b class="author">Name ${at}</b><p>${at} ${SENTENCE}</div>`,
  ],
  "an RTF document": ["application/rtf", (at) => `${at ? "" : "{\\rtf1 "}${at} ${SENTENCE}\\par\n`],
};

export async function fetching(): Promise<void> {
  const bodies = new Map<string, { type: string; bytes: Uint8Array<ArrayBuffer> }>();
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen(): void {} },
    (request) => {
      const body = bodies.get(decodeURIComponent(new URL(request.url).pathname));
      if (!body) return new Response("", { status: 404 });
      return new Response(body.bytes, {
        headers: { "content-type": body.type, "content-encoding": "gzip" },
      });
    },
  );
  const host = `127.0.0.1:${server.addr.port}`;

  function fill(_root: string, scale: number): void {
    for (const [name, [type, item]] of Object.entries(DOWNLOADS)) {
      const text = Array.from({ length: ITEMS * scale }, (_, at) => item(at)).join("");
      const end = type.endsWith("rtf") ? "}" : "";
      bodies.set(`/${name}/${scale}`, { type, bytes: new Uint8Array(gzipSync(text + end)) });
    }
  }

  await growth(
    Object.keys(DOWNLOADS).map((name) => ({
      title: `Fetch all pages of ${name}`,
      fill,
      run: (client, scale) =>
        allPages(client, ["web_fetch", { url: `http://${host}/${name}/${scale}` }]),
    })),
    (root) => [
      ...isolated(root).toSpliced(2, 0, `--allow-net=${host}`).filter((one) => one !== "--offline"),
      ...["--fetch", host, "--search-url", `http://${host}/`],
    ],
  );
}
