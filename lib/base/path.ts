/**
 * The few path functions that the server needs. Loading `node:path` costs a tenth of our launch
 * time in each thread, so only Windows, whose rules are hard, pays for it. A test holds the POSIX
 * versions to Node's.
 */

interface PathRules {
  sep: string;
  isAbsolute(path: string): boolean;
  /** These two take a normalised path. */
  dirname(path: string): string;
  basename(path: string): string;
  join(...parts: string[]): string;
  resolve(...parts: string[]): string;
}

function normalize(path: string): string {
  if (!/(?:^|\/)\.\.?(?:\/|$)|\/\/|.\/$|^$/s.test(path)) return path;
  const root = path.startsWith("/") ? "/" : "";
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "" || name === ".") continue;
    if (name !== "..") names.push(name);
    else if (names.length > 0 && names.at(-1) !== "..") names.pop();
    else if (!root) names.push(name);
  }
  return root + names.join("/") || ".";
}

export const posix: PathRules = {
  sep: "/",
  isAbsolute: (path) => path.startsWith("/"),
  dirname: (path) => path.includes("/") ? path.slice(0, path.lastIndexOf("/")) || "/" : ".",
  basename: (path) => path.slice(path.lastIndexOf("/") + 1),
  join: (...parts) => normalize(parts.filter(Boolean).join("/")),
  resolve(...parts): string {
    const start = parts.findLastIndex(posix.isAbsolute);
    return posix.join(...start === -1 ? [Deno.cwd(), ...parts] : parts.slice(start));
  },
};

const own: PathRules = Deno.build.os === "windows" ? process.getBuiltinModule("node:path") : posix;

export const sep: string = own.sep;
export const isAbsolute: PathRules["isAbsolute"] = own.isAbsolute;
export const dirname: PathRules["dirname"] = own.dirname;
export const basename: PathRules["basename"] = own.basename;
export const join: PathRules["join"] = own.join;
export const resolve: PathRules["resolve"] = own.resolve;
