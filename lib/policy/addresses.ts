/** IP addresses as 128-bit numbers. An IPv4 address is its IPv4-mapped form, so both spellings meet. */

export interface AddressRange {
  start: bigint;
  bits: number;
}

const IPV4_MAPPED = 0xffffn << 32n;

/** Reads a dotted IPv4 address or an IPv6 address, with or without brackets. */
export function parseAddress(text: string): bigint | undefined {
  if (/^(?:0|[1-9]\d{0,2})(?:\.(?:0|[1-9]\d{0,2})){3}$/.test(text)) {
    const octets = text.split(".").map(BigInt);
    if (octets.some((octet) => octet > 255n)) return undefined;
    return IPV4_MAPPED | octets.reduce((sum, octet) => sum << 8n | octet);
  }
  const bare = text.replace(/^\[|\]$|%.*$/g, "");
  const normal = /^[\da-f:.]+$/i.test(bare) && URL.parse(`http://[${bare}]`)?.hostname.slice(1, -1);
  if (!normal) return undefined;
  const [left, right = []] = normal.split("::").map((half) => half ? half.split(":") : []);
  const groups = [...left, ...Array(8 - left.length - right.length).fill("0"), ...right];
  return groups.reduce((sum: bigint, group: string) => sum << 16n | BigInt(`0x${group}`), 0n);
}

/** Reads `ADDRESS` or `ADDRESS/BITS`. */
export function parseRange(text: string): AddressRange | undefined {
  const [, address = "", length] = text.match(/^([^/]+)(?:\/(\d{1,3}))?$/) ?? [];
  const start = parseAddress(address);
  const bits = length === undefined ? 128 : Number(length) + (address.includes(":") ? 0 : 96);
  return start === undefined || bits > 128 ? undefined : { start, bits };
}

export function inRange(address: bigint, { start, bits }: AddressRange): boolean {
  return (address ^ start) >> BigInt(128 - bits) === 0n;
}

/** Why an address is not on the public internet. */
export interface SpecialRange {
  kind: "loopback" | "private" | "link-local" | "cloud metadata" | "reserved";
  range: string;
}

/** From the IANA special-purpose registries, and the cloud metadata addresses outside 169.254/16. */
const SPECIAL: [SpecialRange["kind"], string[]][] = [
  ["link-local", ["169.254.0.0/16", "fe80::/10"]],
  ["cloud metadata", ["100.100.100.200/32", "168.63.129.16/32", "fd00:ec2::254/128"]],
  ["loopback", ["127.0.0.0/8", "::1/128"]],
  ["private", ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "100.64.0.0/10", "fc00::/7"]],
  ["reserved", ["0.0.0.0/8", "192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24", "198.18.0.0/15"]],
  ["reserved", ["198.51.100.0/24", "203.0.113.0/24", "224.0.0.0/3"]],
  ["reserved", ["2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20"]],
];

export function specialRange(address: bigint): SpecialRange | undefined {
  const within = (range: string): boolean => inRange(address, parseRange(range)!);
  // NAT64 carries an IPv4 address, which is where the packets go.
  if (within("64:ff9b::/96")) return specialRange(IPV4_MAPPED | address & 0xffffffffn);
  for (const [kind, ranges] of SPECIAL) {
    const range = ranges.find(within);
    if (range) return { kind, range };
  }
  if (within("0.0.0.0/0") || within("2000::/3")) return undefined;
  return { kind: "reserved", range: `${(address >> 112n).toString(16)}::/16` };
}
