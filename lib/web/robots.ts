/** robots.txt, as in RFC 9309. */

export interface RobotsRule {
  allow: boolean;
  pattern: string;
}

/** Section 2.5 asks that at least 500 KiB be read. */
const MAX_BYTES = 512 << 10;

/** The rules of the groups that name the product in `userAgent`, or else those for everyone. */
export function parseRobots(body: Uint8Array, userAgent: string): RobotsRule[] {
  const lines = new TextDecoder().decode(body.subarray(0, MAX_BYTES)).split(/[\r\n]+/);
  // Half a pattern would match more than the whole.
  if (body.length > MAX_BYTES) lines.pop();
  const agent = productIn(userAgent);
  const groups = new Map<string, RobotsRule[]>();
  let current = new Set<string>();
  let inRules = false;
  for (const line of lines) {
    const [, key, rest] = line.match(/^\s*(user-agent|allow|disallow)\s*:([^#]*)/i) ?? [];
    if (key === undefined) continue;
    const value = rest.trim();
    if (/^user/i.test(key)) {
      if (inRules) current = new Set();
      inRules = false;
      const name = productIn(value);
      if (name !== "*" && name !== agent) continue;
      current.add(name);
      if (!groups.has(name)) groups.set(name, []);
      continue;
    }
    inRules = true;
    const rule = {
      allow: /^allow/i.test(key),
      pattern: canonical(value).replace(/\$(?!$)/g, "%24"),
    };
    if (value) current.forEach((name) => groups.get(name)!.push(rule));
  }
  return groups.get(agent) ?? groups.get("*") ?? [];
}

/** The longest pattern that matches decides, and on a tie the one that allows. */
export function robotsAllow(rules: readonly RobotsRule[], url: URL): boolean {
  // A pattern can name these two only by their escapes: section 2.2.3.
  const [path, query] = [url.pathname, url.search || url.href.match(/\?$/)?.[0] || ""]
    .map((part) => canonical(part).replace(/[*$]/g, escape));
  // In a query, "https://" and "https%3A%2F%2F" are the same: section 2.2.2.
  const queries = [
    query,
    query.replace(/[:/]/g, escape),
    query.replace(/%3A|%2F/g, decodeURIComponent),
  ];
  const spellings = [...new Set(queries)].map((one) => path + one);
  let best = { allow: true, weight: 0 };
  for (const { allow, pattern } of rules) {
    const weight = pattern.length + (allow ? 0.5 : 0);
    if (weight > best.weight && spellings.some((one) => matches(pattern, one))) {
      best = { allow, weight };
    }
  }
  return best.allow;
}

function productIn(text: string): string {
  return text.match(/^(?:\*(?!\S)|[\w-]*)/)![0].toLowerCase();
}

function escape(char: string): string {
  return `%${char.charCodeAt(0).toString(16).toUpperCase()}`;
}

/** Escapes what a URL may hold either way, and unescapes what never needs it. */
function canonical(path: string): string {
  return path.toWellFormed().replace(/[^!-~]+|["<>\\^`{|}]/g, encodeURI).replaceAll("'", "%27")
    .replace(/%[\da-f]{2}/gi, (escaped) => {
      const char = String.fromCharCode(parseInt(escaped.slice(1), 16));
      return /[\w.~-]/.test(char) ? char : escaped.toUpperCase();
    });
}

/** Without a regular expression, which a site could make backtrack. */
function matches(pattern: string, path: string): boolean {
  const anchored = pattern.endsWith("$");
  const [first, ...rest] = (anchored ? pattern.slice(0, -1) : pattern).split("*");
  if (!path.startsWith(first)) return false;
  let at = first.length;
  for (const part of rest) {
    const found = path.indexOf(part, at);
    if (found === -1) return false;
    at = found + part.length;
  }
  return !anchored || (rest.length > 0 ? path.endsWith(rest.at(-1)!) : at === path.length);
}
