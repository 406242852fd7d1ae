/** RFC 9309. */

import { assertEquals } from "@std/assert";
import { parseRobots, robotsAllow } from "../../lib/web/robots.ts";
import { bytes } from "../support/samples.ts";
import { test } from "../support/scene.ts";
import { assertFails, networkOf, paths, redirect, typed } from "./support.ts";

const CLOSED = typed("text/plain", "User-agent: *\nDisallow: /");
const page = () => new Response("page");
const allows = (robots, path) =>
  robotsAllow(parseRobots(bytes(robots), "Our-Bot/1.0"), new URL(`https://site.test${path}`));
const polite = (...sites) =>
  networkOf({ fetch: { hosts: sites.map(({ host }) => host), robots: true } }).fetch;

Deno.test("a pattern matches by its wildcards, and by every spelling of a path", () => {
  const cases = [
    ["/a-%2A.html", "/a-*.html", "/a-b.html"],
    ["/a-%24", "/a-$b", "/a-"],
    ["/a$b", "/a$b", "/a"],
    ["/*.gif$", "/a.gif/b.gif", "/a.gif?b"],
    ["/ツ", "/%e3%83%84", "/%E3%83%85"],
    ["/%62az", "/b%61z", "/Baz"],
    ["/a%2Fb", "/a%2fb", "/a/b"],
    ["/a?to=https://b", "/a?to=https%3A%2F%2Fb", "/a"],
    ["/*?", "/a?", "/a"],
  ];
  for (const [pattern, refused, allowed] of cases) {
    const robots = `User-agent: *\nDisallow: ${pattern} # why`;
    assertEquals([allows(robots, refused), allows(robots, allowed)], [false, true], pattern);
  }
});

Deno.test("the longest rule of our own groups decides, or else of everyone's", () => {
  const cases = {
    "User-agent: *\nDisallow: /\nAllow: /a": true,
    "User-agent: *\nAllow: /\nDisallow: /a": false,
    "User-agent: *\nDisallow: /a\nAllow: /a": true,
    "User-agent: *\nDisallow:": true,
    "Disallow: /": true,
    "\ufeffuser-agent : *\rSitemap: /map\r\rDISALLOW:/": false,
    "User-agent: *\nDisallow: /\nUser-agent: our-bot": true,
    "User-agent: our\nUser-agent: our-bot-news\nDisallow: /": true,
    "User-agent: OUR-BOT/2\nUser-agent: other\nDisallow: /": false,
    "User-agent: our-bot\nAllow: /\nUser-agent: b\nAllow: /\nUser-agent: our-bot\nDisallow: /a":
      false,
    [`User-agent: *\n${"# filler\n".repeat(56_000)}Disallow: /`]: false,
  };
  for (const [robots, isAllowed] of Object.entries(cases)) {
    assertEquals(allows(robots, "/a"), isAllowed, robots.slice(0, 80));
  }
});

test("a missing robots.txt allows all, and one with a fault allows nothing", async (scene) => {
  const [missing, faulty] = [403, 503].map((status) =>
    scene.mock({ "/robots.txt": () => new Response("", { status }), "/": page })
  );
  assertEquals((await polite(missing)(missing.url)).notes, undefined);
  await assertFails(polite(faulty)(faulty.url), /status 503, which means keep out/);
  assertEquals(paths(faulty), ["/robots.txt"]);
});

test("robots.txt is followed to a granted host, and else is said to be unread", async (scene) => {
  const other = scene.mock(CLOSED);
  const site = scene.mock({ "/robots.txt": redirect(`${other.url}/rules`), "/": page });
  assertEquals((await polite(site)(site.url)).notes, [
    "The site's robots.txt could not be read: it redirects to a host that is not granted",
  ]);
  assertEquals(paths(other), []);
  await assertFails(polite(site, other)(site.url), /robots\.txt disallows/);
});

test("robots.txt is followed through five redirects", async (scene) => {
  const [five, six] = [5, 6].map((count) =>
    scene.mock(({ url: { pathname } }) => {
      const hop = Number(pathname.slice(1)) || 0;
      return pathname === "/" ? page() : hop < count ? redirect(`/${hop + 1}`)() : CLOSED();
    })
  );
  await assertFails(polite(five)(five.url), /robots\.txt disallows/);
  assertEquals((await polite(six)(six.url)).notes, [
    "The site's robots.txt could not be read: it redirects more than 5 times",
  ]);
});
