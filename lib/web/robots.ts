/** robots.txt, as in RFC 9309. */

export interface RobotsRule {
  allow: boolean;
  pattern: string;
}

/** The rules of the groups that name `agent`, or else those for everyone. */
export function parseRobots(text: string, agent: string): RobotsRule[] {
  const groups = new Map<string, RobotsRule[]>();
  let current = new Set<string>();
  let inRules = false;
  for (const line of text.split(/[\r\n]+/)) {
    const [, key, value] = line.match(/^\s*(user-agent|allow|disallow)\s*:\s*([^#\s]*)/i) ?? [];
    if (key === undefined) continue;
    if (/^user/i.test(key)) {
      if (inRules) current = new Set();
      inRules = false;
      const name = value.split("/")[0].toLowerCase();
      if (name !== "*" && name !== agent.toLowerCase()) continue;
      current.add(name);
      if (!groups.has(name)) groups.set(name, []);
      continue;
    }
    inRules = true;
    const rule = { allow: /^allow/i.test(key), pattern: canonical(value) };
    if (value) current.forEach((name) => groups.get(name)!.push(rule));
  }
  return groups.get(agent.toLowerCase()) ?? groups.get("*") ?? [];
}

/** The longest pattern that matches decides, and on a tie the one that allows. */
export function robotsAllow(rules: readonly RobotsRule[], url: URL): boolean {
  const path = canonical(url.pathname + url.search);
  let best = { allow: true, weight: 0 };
  for (const { allow, pattern } of rules) {
    const weight = pattern.length + (allow ? 0.5 : 0);
    if (weight > best.weight && matches(pattern, path)) best = { allow, weight };
  }
  return best.allow;
}

function canonical(path: string): string {
  return path.toWellFormed().replace(/[^!-~]+/g, encodeURI).replace(/%[\da-f]{2}/gi, (escape) => {
    const char = String.fromCharCode(parseInt(escape.slice(1), 16));
    return /[\w.~-]/.test(char) ? char : escape.toUpperCase();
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
