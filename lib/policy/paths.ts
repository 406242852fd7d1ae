import { sep } from "../base/path.ts";
import { absolutePath, startsAtHome } from "./environment.ts";
import type { PolicySettings } from "./settings.ts";

/** A copy of the settings in which every path is absolute. `base` is the working folder by default. */
export function anchorPaths(settings: PolicySettings, base?: string): PolicySettings {
  const copy = structuredClone(settings);
  const anchor = (path: string): string => absolutePath(path, base);
  for (const key of ["read", "write"] as const) if (copy[key]) copy[key] = copy[key].map(anchor);
  for (const key of ["deny", "expose", "protect"] as const) {
    if (copy[key]) copy[key] = copy[key].map((glob) => anchorGlob(glob, base));
  }
  if (copy.state) copy.state = anchor(copy.state);
  for (const [holder, key] of fileSettings(copy)) holder[key] = anchor(holder[key]);
  return copy;
}

/** The files that the server itself reads, other than the policy. */
export function settingFiles(settings: PolicySettings): string[] {
  return fileSettings({ ...settings, audit: undefined }).map(([holder, key]) => holder[key]);
}

/** Every setting that names a file, as the object that holds it and its key. */
function fileSettings(settings: PolicySettings): [Record<string, string>, string][] {
  const { search, network, http, audit } = settings;
  const holders = [search, ...search?.fallbacks ?? [], network, http, ...http?.tokens ?? [], audit];
  return holders.flatMap((holder) =>
    Object.entries(holder ?? {})
      .filter(([key, value]) => /^file$|File$/.test(key) && typeof value === "string")
      .map(([key]): [Record<string, string>, string] => [holder as Record<string, string>, key])
  );
}

/** Only a glob that starts at "~" or ".." names one place. Any other is matched inside each root. */
function anchorGlob(glob: string, base: string | undefined): string {
  const slashed = glob.replaceAll(sep, "/");
  const [start] = slashed.match(/^(?:~|\.\.(?:\/\.\.)*)(?=\/|$)/) ?? [];
  if (start === undefined) return slashed;
  const folder = absolutePath(startsAtHome(start) ? "~" : start, base).replaceAll(sep, "/");
  return folder.replace(/[*?[{]/g, "[$&]") + slashed.slice(start.length);
}
