import { attempt } from "../base/attempt.ts";
import { messageOf, quote } from "../base/failure.ts";
import { compileGlob } from "../base/glob.ts";
import { dirname } from "../base/path.ts";
import { homeFolder } from "./environment.ts";
import { homeLinks } from "./links.ts";
import { foldPath, startsWith } from "./names.ts";
import { settingFiles } from "./paths.ts";
import type { FilePolicy, Warning } from "./policy.ts";
import { realLocation } from "./real_location.ts";
import { resolvePlaces } from "./resolve_places.ts";
import { PolicyError, type PolicySettings } from "./settings.ts";
import { usualStateFolder } from "./state.ts";
import { whyIdle } from "./user_globs.ts";

export function resolveFiles(settings: PolicySettings, warnings: Warning[]): FilePolicy {
  const { write = [], deny = [], expose = [], protect = [], search, http, audit } = settings;
  const { roots, missing, state } = resolvePlaces(settings, warnings);
  const folders = [...roots.flatMap(({ path, alias }) => [path, alias]), ...missing];
  warnings.push(...checkRules({ deny, expose, protect }, folders));
  const stateFolders = withRealPaths([settings.state, usualStateFolder()]);
  for (const folder of withRealPaths([settings.state])) {
    const held = folders.find((one) => startsWith(foldPath(one), foldPath(folder)));
    if (held === undefined) continue;
    throw new PolicyError(
      `Cannot keep state in ${quote(folder)}: no tool may go there, and it holds the granted ` +
        `folder ${quote(held)}; give --state a folder of its own`,
    );
  }
  if (settings.trash && !state?.undo) {
    const cause = roots.some(({ writable }) => writable)
      ? "it needs the undo history"
      : "no folder is writable";
    const permission = write.length > 0 && settings.undo?.enabled !== false || undefined;
    warnings.push({ message: `Cannot offer trash_file: ${cause}`, permission });
  }
  const secretFiles = [
    ...[search, ...search?.fallbacks ?? []].map((provider) => provider?.apiKeyFile),
    ...http?.tokens?.map(({ file }) => file) ?? [],
    http?.tokenFile,
    http?.tlsKeyFile,
    http?.stateKeyFile,
  ];
  return {
    roots,
    missing,
    deny,
    expose,
    protect,
    trash: settings.trash ?? false,
    state,
    stateFolders,
    secretFiles: withRealPaths(secretFiles),
    ownFiles: withRealPaths([
      settings.source,
      audit?.file,
      ...ownProgram(),
      ...settingFiles(settings),
    ]),
    clientRoots: settings.clientRoots ?? false,
    maskSecrets: settings.maskSecrets ?? true,
    home: homeFolder(),
    homeLinks: roots.length > 0 ? homeLinks(homeFolder()) : [],
  };
}

/** It holds every permission at its next start, and may lie in a writable folder. */
function ownProgram(): (string | undefined)[] {
  const isBundle = import.meta.filename?.endsWith(".js") && !Deno.build.standalone;
  return [attempt(Deno.execPath), isBundle ? dirname(import.meta.filename!) : undefined];
}

function checkRules(rules: Record<string, string[]>, folders: string[]): Warning[] {
  return Object.entries(rules).flatMap(([key, globs]) =>
    globs.flatMap((glob) => {
      try {
        compileGlob(glob);
      } catch (error) {
        throw new PolicyError(messageOf(error));
      }
      const cause = whyIdle(glob, folders);
      return cause ? [{ message: `The ${key} rule ${quote(glob)} does nothing: ${cause}` }] : [];
    })
  );
}

/** A file is protected under the name it was given and at its real location. */
function withRealPaths(paths: (string | undefined)[]): string[] {
  const given = paths.filter((path) => path !== undefined);
  return [...new Set([...given, ...given.map(realLocation)])];
}
