/**
 * A rule on a name covers what the name links to. A path does not show which links lead to it, so
 * the links are sought out beforehand.
 */

import { attempt } from "../base/attempt.ts";
import { dirname, join, resolve } from "../base/path.ts";
import { DENIED, READ_ONLY } from "./builtin_rules.ts";
import { holds } from "./environment.ts";
import { foldName, foldPath, startsWith } from "./names.ts";
import type { FilePolicy, Link, LinkSearch } from "./policy.ts";
import { realLocation } from "./real_location.ts";

/** How far the search of one folder goes, nearest entries first. */
const MAX_ENTRIES = 30_000;
const MAX_DEPTH = 12;
/** How many links one path may be reached through. */
const MAX_HOPS = 3;
const MAX_ALIASES = 256;

const BULK = /(?:^|\/)(?:node_modules|\.git\/(?:objects|refs|logs|lfs))$/;

/** The links in the granted folders and in the home folder, by where they lead. */
export class Links {
  /** Changes when the links do. */
  version = 0;
  readonly #policy: FilePolicy;
  #byTarget = new Map<string, string[][]>();
  #found = "[]";
  #searched = { at: -Infinity, took: 0 };

  constructor(policy: FilePolicy) {
    this.#policy = policy;
    if (policy.linkSearch) this.#adopt(policy.linkSearch);
  }

  /** Searches again, unless that would take more than one part in `thrift` of the time. */
  refresh(thrift: number): void {
    const { at, took } = this.#searched;
    if (performance.now() - at >= took * thrift) this.#adopt(searchLinks(this.#policy));
  }

  #adopt({ links, ended, took }: LinkSearch): void {
    const found = JSON.stringify(links);
    if (found !== this.#found) {
      this.version++;
      this.#found = found;
      this.#byTarget = byTarget(links);
    }
    this.#searched = { at: performance.now() - Math.abs(Date.now() - ended), took };
  }

  /** The other paths that lead to this one. All are folded. */
  aliasesOf(names: readonly string[]): (readonly string[])[] {
    const aliases: (readonly string[])[] = [];
    if (this.#byTarget.size === 0) return aliases;
    let newest = [names];
    for (let hop = 0; hop < MAX_HOPS && aliases.length < MAX_ALIASES; hop++) {
      newest = newest.flatMap((path) => {
        let key = "";
        return path.flatMap((name, at) =>
          this.#byTarget.get(key += `/${name}`)?.map((link) => link.concat(path.slice(at + 1))) ??
            []
        );
      });
      for (const alias of newest) aliases.push(alias);
    }
    return aliases;
  }
}

export function searchLinks({ roots, homeLinks }: FilePolicy): LinkSearch {
  const started = performance.now();
  const links = [...homeLinks, ...roots.flatMap(({ path }) => linksIn(path, isSearched))];
  return { links, ended: Date.now(), took: performance.now() - started };
}

/**
 * People keep their start-up files in a folder of their own, link to them from the home folder, and
 * grant only the former. A worker may not look there, so this is done once, with the policy.
 */
export function homeLinks(home: string | undefined): Link[] {
  if (!home || !holds({ name: "read", path: home })) return [];
  const guarded = new Set([...DENIED, ...READ_ONLY].flatMap((glob) => {
    const names = foldName(glob).split("/");
    return names.map((_, at) => names.slice(0, at + 1).join("/"));
  }));
  return linksIn(realLocation(home), (path) => guarded.has(path));
}

function isSearched(path: string): boolean {
  return !BULK.test(path);
}

/** `enters` is asked about each folder, by its folded path below `top`. */
function linksIn(top: string, enters: (path: string) => boolean): Link[] {
  const links: Link[] = [];
  const folders = [{ real: top, below: "", depth: 0 }];
  let room = MAX_ENTRIES;
  for (const { real, below, depth } of folders) {
    const entries = attempt(() => [...Deno.readDirSync(real)].slice(0, room)) ?? [];
    room -= entries.length;
    for (const { name, isSymlink } of entries.filter(mayLeadOn)) {
      const path = join(real, name);
      if (isSymlink) {
        const target = attempt(() => targetOf(path));
        if (target) links.push({ path, target });
      } else if (depth < MAX_DEPTH && enters(below + foldName(name))) {
        folders.push({ real: path, below: `${below}${foldName(name)}/`, depth: depth + 1 });
      }
    }
    if (room <= 0) break;
  }
  return links;
}

/** Passing over files in a loop of the runtime's spares V8 compiling ours during the launch. */
function mayLeadOn({ isSymlink, isDirectory }: Deno.DirEntry): boolean {
  return isSymlink || isDirectory;
}

/** A link that dangles still says where a new file would take effect. */
function targetOf(link: string): string {
  return attempt(() => Deno.realPathSync(link)) ??
    realLocation(resolve(dirname(link), Deno.readLinkSync(link)));
}

function byTarget(links: Link[]): Map<string, string[][]> {
  const map = new Map<string, string[][]>();
  for (const link of links) {
    const [path, target] = [foldPath(link.path), foldPath(link.target)];
    // A link back to a folder above it would spread the rule on its own folder over everything.
    if (startsWith(path, target)) continue;
    const key = `/${target.join("/")}`;
    map.get(key)?.push(path) ?? map.set(key, [path]);
  }
  return map;
}
