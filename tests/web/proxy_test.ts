import { assert, assertEquals, assertMatch } from "@std/assert";
import { certificates } from "../support/certificate.ts";
import { eachWall, output, test } from "../support/scene.ts";
import { assertFails, listen, networkOf, readSome, verbatim, writeAll } from "./support.ts";

const via = () => new Response("via");
const textOf = (bytes) => new TextDecoder().decode(bytes);

/** A SOCKS5 proxy that takes every request to `site`, and records what it was asked for. */
function socks(scene, site, { login } = {}) {
  const asked = [];
  const host = listen(scene, async (from) => {
    await readSome(from);
    await writeAll(from, [5, login ? 2 : 0]);
    if (login) await writeAll(from, [1, textOf(await readSome(from)) === login ? 0 : 1]);
    const request = await readSome(from);
    const name = request[3] === 3 ? textOf(request.slice(5, -2)) : request.slice(4, -2).join(".");
    asked.push(`${name}:${request.at(-2) << 8 | request.at(-1)}`);
    const to = await Deno.connect({ hostname: "127.0.0.1", port: site.port });
    await writeAll(from, [5, 0, 0, 1, 0, 0, 0, 0, 0, 0]);
    await Promise.allSettled([
      from.readable.pipeTo(to.writable),
      to.readable.pipeTo(from.writable),
    ]);
  });
  return { host, asked };
}

test("a SOCKS proxy is given the name, and a login if it wants one", async (scene) => {
  const { ca, ...tls } = certificates("site.test");
  const proxy = socks(scene, scene.mock(via, tls), { login: "\x01\x02me\x03p@w" });
  const fetch = (login) =>
    networkOf({
      fetch: { hosts: ["site.test"] },
      network: { proxy: `socks5://${login}${proxy.host}`, caFile: scene.file("ca", ca) },
    }, () => assert(false, "The name was looked up")).fetch("https://site.test/");
  assertEquals((await fetch("me:p%40w@")).text, "via");
  assertEquals(proxy.asked, ["site.test:443"]);
  for (const login of ["", "me:wrong@"]) await assertFails(fetch(login), /wants a login/);
});

test("a proxy that refuses, or speaks something else, is never gone round", async (scene) => {
  const site = scene.mock(via);
  const cases = [
    ["http", "http", "HTTP/1.1 407 \r\n\r\n", /proxy wants a login/],
    ["http", "https", "HTTP/1.1 403 \r\n\r\n", /proxy refused the connection with status 403/],
    ["socks5h", "http", "HTTP/1.1 400 \r\n\r\n", /does not answer in SOCKS5/],
  ];
  for (const [kind, scheme, answer, cause] of cases) {
    const proxy = verbatim(scene, answer).replace("http", kind);
    await assertFails(networkOf({ network: { proxy } }).fetch(`${scheme}://${site.host}/`), cause);
  }
  assertEquals(site.requests, []);
});

eachWall("ALL_PROXY carries searches and fetches", async (scene) => {
  const proxy = socks(scene, scene.mock(() => Response.json({ results: [] })));
  const client = await scene.connect(
    ["--search", "searxng", "--search-url", "http://search.test/", "--fetch", "site.test"],
    { env: { ALL_PROXY: `socks5://${proxy.host}`, DENO_NO_UPDATE_CHECK: "1" } },
  );
  assertMatch(await client.text("web_search", { query: "q" }), /No results/);
  assertMatch(await client.text("web_fetch", { url: "http://site.test:81/" }), /results/);
  assertEquals(proxy.asked, ["search.test:80", "site.test:81", "site.test:81"]);
});

eachWall("a proxy that cannot be used stops the web tools alone", async (scene) => {
  const site = scene.mock(via);
  const url = `http://site.test:${site.port}/`;
  const root = scene.folder({ "a.txt": "words" });
  const client = await scene.connect([root, "--search-url", url, "--fetch", "site.test"], {
    env: { HTTPS_PROXY: `https://me:hunter22@${site.host}` },
  });
  assertMatch(await client.text("read_file", { path: "a.txt" }), /words/);
  const said = [
    await client.failure("web_search", { query: "q" }),
    await client.failure("web_fetch", { url }),
  ];
  for (const one of said) assertMatch(one, /HTTPS_PROXY is of the kind https:.*with --proxy/);
  await client.finish();
  assert(![...said, ...client.stderr].join().includes("hunter22"));
  assertEquals(site.requests, []);
});

test("a --proxy that cannot be used lets nothing go direct", async (scene) => {
  const site = scene.mock(via);
  for (const proxy of [`socks4://${site.host}`, "http://", "a b"]) {
    await assertFails(
      networkOf({ network: { proxy } }).fetch(site.url),
      /no request goes round it/,
    );
  }
  assertEquals(site.requests, []);
});

/** The proxy that each URL gets under these variables. Nothing is connected to. */
async function choices(scene, env, urls) {
  const script = scene.file(
    "choose.ts",
    `import { proxyChoice, resolveProxy } from "${
      import.meta.resolve("../../lib/policy/proxy.ts")
    }";
    const policy = resolveProxy({});
    console.log(Deno.args.map((url) => proxyChoice(new URL(url), policy)?.url ?? "direct").join());`,
  );
  return (await output(scene.deno(["--allow-env", script, ...urls], { env }))).stdout.trim().split(
    ",",
  );
}

test("the variables choose a proxy by scheme, and NO_PROXY takes names and ranges", async (scene) => {
  const env = {
    https_proxy: "secure.test:1",
    ALL_PROXY: "socks5h://all.test",
    NO_PROXY: ".corp.test, plain.test:81,192.0.2.0/25 2001:db8::/32,198.51.100.7",
  };
  const expected = {
    "https://site.test/": "http://secure.test:1/",
    "http://site.test/": "socks5h://all.test",
    "http://corp.test/": "direct",
    "http://a.corp.test/": "direct",
    "http://notcorp.test/": "socks5h://all.test",
    "http://plain.test:81/": "direct",
    "http://plain.test/": "socks5h://all.test",
    "http://192.0.2.127/": "direct",
    "http://192.0.2.128/": "socks5h://all.test",
    "http://[2001:db8::1]/": "direct",
    "http://198.51.100.7/": "direct",
    "http://localhost/": "direct",
  };
  assertEquals(await choices(scene, env, Object.keys(expected)), Object.values(expected));
});

test("a range in network.noProxy is reached directly", async (scene) => {
  const [site, proxy] = [scene.mock(via), scene.mock(via)];
  await networkOf({ network: { proxy: proxy.url, noProxy: ["127.0.0.0/8"] } }).fetch(site.url);
  assertEquals([site.requests.length, proxy.requests.length], [1, 0]);
});
