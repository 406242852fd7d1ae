/** Pure logic: nothing here opens a socket. */

import { assertEquals, assertThrows } from "@std/assert";
import { parseAddress, parseRange, specialRange } from "../../lib/policy/addresses.ts";
import { matchesHost, parseHostPattern } from "../../lib/policy/hosts.ts";
import { checkAddress } from "../../lib/web/rules.ts";

Deno.test("special addresses are known in v4 and v6, up to the edges of their ranges", () => {
  const kinds = {
    "loopback": "127.0.0.1 127.255.255.255 ::1 ::ffff:7f00:1 64:ff9b::127.0.0.1",
    "private": "10.0.0.0 172.16.0.0 172.31.255.255 192.168.1.1 100.64.0.1 fd12::1 ::ffff:10.1.1.1",
    "link-local": "169.254.0.1 fe80::1%eth0",
    "reserved":
      "0.0.0.0 :: ::10.0.0.1 192.0.2.1 198.19.255.255 224.0.0.1 255.255.255.255 ff02::1 2002:a00:1::",
    "public":
      "9.255.255.255 11.0.0.0 172.15.255.255 172.32.0.0 100.128.0.0 2600::1 64:ff9b::11.0.0.0",
  };
  for (const [kind, addresses] of Object.entries(kinds)) {
    for (const address of addresses.split(" ")) {
      assertEquals(specialRange(parseAddress(address))?.kind ?? "public", kind, address);
    }
  }
});

Deno.test("a special address needs its own host or range to be granted", () => {
  const url = new URL("https://site.test/");
  const check = (address, named, ranges = []) =>
    checkAddress(address, { url, named }, { allowAddresses: ranges.map(parseRange) });
  assertThrows(() => check("198.18.0.7", false), Error, "resolves to 198.18.0.7");
  assertThrows(
    () => check("198.18.0.7", false),
    Error,
    'add "198.18.0.0/15" to network.allowAddresses',
  );
  check("198.18.0.7", false, ["198.18.0.0/15"]);
  check("10.0.0.1", true);
  assertThrows(() => check("10.0.0.1", false, ["198.18.0.0/15"]), Error, "private");
  assertThrows(() => check("169.254.0.1", true), Error, "link-local");
  assertThrows(() => check("nonsense", true), Error, "is not an address");
});

Deno.test("a host pattern matches whole names, and a port if it has one", () => {
  for (
    const [pattern, url, expected] of [
      ["Example.com", "https://example.com.:8443/", true],
      ["example.com", "https://www.example.com/", false],
      ["example.com:443", "https://example.com/", true],
      ["example.com:443", "http://example.com/", false],
      ["*.example.com", "https://a.b.example.com/", true],
      ["*.example.com", "https://example.com/", false],
      ["*.example.com", "https://badexample.com/", false],
      ["bücher.example", "https://xn--bcher-kva.example/", true],
    ]
  ) {
    assertEquals(
      matchesHost(parseHostPattern(pattern), new URL(url)),
      expected,
      `${pattern} ${url}`,
    );
  }
  for (const bad of ["", "https://a.example", "a.example/b", "a*.example", "a.example:99999"]) {
    assertEquals(parseHostPattern(bad), undefined, bad);
  }
});
