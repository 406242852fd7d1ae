import { assertEquals } from "@std/assert";
import { CookieJar } from "../../lib/web/cookies.ts";
import { test } from "../support/scene.ts";
import { html } from "../support/search_pages.ts";
import { assertFails, networkOf, paths, redirect, typed } from "./support.ts";

const STORY = `<p>${"Tides rise and fall twice a day. ".repeat(40)}`;
const there = () => new Response("there");
const meta = (content) => `<meta http-equiv="Refresh" content="${content}">`;
const cookies = ({ requests }) => requests.map(({ headers }) => headers.get("cookie"));

test("a refresh that stands for a redirect is followed", async (scene) => {
  const stubs = {
    "/meta": () => html(`${meta("0; url=/new")}Moved`),
    "/quoted": () => html(`${meta("5;URL='new'")}<a href=/new>Click here</a>`),
    "/based": () => html(`<base href="/a/b/">${meta("0, ../../new")}`),
    "/noscript": () => html(`<script>go()</script><noscript>${meta("0;url=/new")}</noscript>`),
    "/header": typed("text/plain", "Moved", { refresh: "1; url=/new" }),
  };
  const site = scene.mock({ ...stubs, "/new": there });
  for (const path of Object.keys(stubs)) {
    const { url, text } = await networkOf().fetch(site.url + path);
    assertEquals([url, text], [`${site.url}/new`, "there"], path);
  }
  assertEquals(
    (await networkOf().fetch(`${site.url}/meta`, { raw: true })).url,
    `${site.url}/meta`,
  );
});

test("a refresh that only renews a page, or ends a visit, is not", async (scene) => {
  const pages = {
    "/itself": () => html(`${meta("5")}Scores`),
    "/logout": () => html(`${meta("900; url=/new")}Inbox`),
    "/story": () => html(meta("20; url=/new") + STORY),
    "/noscript": () => html(`<noscript>${meta("0; url=/new")}</noscript>${STORY}`),
    "/app": () => html(`${meta("0; url=app://open")}Opening`),
  };
  const site = scene.mock(pages);
  for (const path of Object.keys(pages)) await networkOf().fetch(site.url + path);
  assertEquals(paths(site), Object.keys(pages));
});

test("a refresh meets the grant, robots.txt and the count of redirects", async (scene) => {
  const other = scene.mock(there);
  const site = scene.mock({
    "/robots.txt": typed("text/plain", "User-agent: *\nDisallow: /private"),
    "/away": () => html(meta(`0; url=${other.url}/`)),
    "/in": () => html(meta("0; url=/private")),
    "/a": () => html(meta("0; url=/b")),
    "/b": redirect("/a"),
  });
  const { fetch } = networkOf({ fetch: { hosts: [site.host], robots: true } });
  await assertFails(fetch(`${site.url}/away`), /it redirects to .*pass --fetch/);
  await assertFails(fetch(`${site.url}/in`), /robots\.txt disallows/);
  assertEquals([paths(site), paths(other)], [["/robots.txt", "/away", "/in"], []]);
  await assertFails(fetch(`${site.url}/a`), /more than 10 times/);
});

test("a cookie comes back within its chain, and is gone by the next call", async (scene) => {
  const set = [["set-cookie", "a=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT"], ["set-cookie", "b=2"]];
  const site = scene.mock(({ headers, url }) => {
    if (headers.has("cookie")) return there();
    return url.pathname === "/" ? redirect("/", set)() : new Response(meta("0"), {
      headers: [["content-type", "text/html"], ...set],
    });
  });
  const { fetch } = networkOf();
  for (const path of ["/", "/", "/reloads"]) {
    assertEquals((await fetch(site.url + path)).text, "there");
  }
  assertEquals(cookies(site), Array(3).fill([null, "a=1; b=2"]).flat());
});

test("a cookie never goes to another site of the chain", async (scene) => {
  const site = scene.mock({
    "/": () => redirect(`http://b.test:${site.port}/b`, [["set-cookie", "a=1"]])(),
    "/b": () =>
      redirect(`http://a.test:${site.port}/end`, [["set-cookie", "b=2; Domain=a.test"]])(),
    "/end": there,
  });
  await networkOf({ fetch: { hosts: ["a.test", "b.test"] } }).fetch(`http://a.test:${site.port}/`);
  assertEquals(cookies(site), [null, null, "a=1"]);
});

Deno.test("a cookie's attributes say where it goes", () => {
  const cases = [
    ["a=1", "https://www.site.co.uk/docs/other", true],
    ["a=1", "https://www.site.co.uk/docsy", false],
    ["a=1; Path=/", "http://www.site.co.uk/", true],
    ["a=1; Path=/; Secure", "http://www.site.co.uk/", false],
    ["a=1; Path=/", "https://www.site.co.uk:8443/", false],
    ["a=1; Path=/", "https://m.www.site.co.uk/", false],
    ["a=1; Path=/; Domain=.Site.co.uk", "https://login.site.co.uk/", true],
    ["a=1; Path=/; Domain=site.co.uk", "https://website.co.uk/", false],
    ["a=1; Path=/; Domain=co.uk", "https://other.co.uk/", false],
    ["a=1; Path=/; Max-Age=0", "https://www.site.co.uk/", false],
    ["a=1; Path=/; Expires=Thu, 01 Jan 1970 00:00:01 GMT", "https://www.site.co.uk/", false],
    ["a=1\x01; Path=/", "https://www.site.co.uk/", false],
  ];
  for (const [field, url, isSent] of cases) {
    const jar = new CookieJar();
    jar.keep([field], new URL("https://www.site.co.uk/docs/page"));
    assertEquals(jar.headerFor(new URL(url)), isSent ? { Cookie: "a=1" } : {}, `${field} ${url}`);
  }
});
