/** A loopback registry that stands in for JSR, and for npm so that a consumer's cache starts empty. */

import { createHash } from "node:crypto";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { bundledPackages } from "../../scripts/release/licenses.ts";
import { DENO_ENV, output, PROJECT } from "../support/scene.ts";

const digest = (algorithm, data, encoding) => createHash(algorithm).update(data).digest(encoding);
const readJson = (...path) => JSON.parse(Deno.readTextFileSync(join(...path)));

export const CONFIG = readJson(PROJECT, "deno.json");

async function publishedFiles() {
  const args = ["publish", "--dry-run", "--allow-dirty", "--no-check"];
  const { code, stdout, stderr } = await output({ command: Deno.execPath(), args, cwd: PROJECT });
  if (code !== 0) throw new Error(stderr);
  return (stdout + stderr).match(/(?<=^ +)file:\S+(?= \()/gm).map((url) => fileURLToPath(url));
}

/** Publishing writes the import map's targets into each module, as consumers do not get the map. */
function unfurl(source) {
  return source.replace(
    /(?<=\bfrom "|\bimport\(")[^"]+(?=")/g,
    (specifier) => CONFIG.imports[specifier] ?? specifier,
  );
}

async function jsrRoutes() {
  const { name, version, exports } = CONFIG;
  const routes = {};
  const manifest = {};
  for (const file of await publishedFiles()) {
    const path = `/${relative(PROJECT, file).replaceAll("\\", "/")}`;
    const body = new TextEncoder().encode(unfurl(Deno.readTextFileSync(file)));
    manifest[path] = { size: body.length, checksum: `sha256-${digest("sha256", body, "hex")}` };
    routes[`/${name}/${version}${path}`] = () => new Response(body);
  }
  return {
    ...routes,
    [`/${name}/meta.json`]: () => Response.json({ versions: { [version]: {} } }),
    [`/${name}/${version}_meta.json`]: () => Response.json({ manifest, exports }),
  };
}

/** Packs up again what this project has in Deno's cache. */
async function npmRoutes() {
  const routes = {};
  for (const [name, packages] of Map.groupBy(await bundledPackages(), ({ name }) => name)) {
    const releases = [];
    for (const { version, folder } of packages) {
      const args = ["-czf", "-", basename(folder)];
      const { stdout } = await new Deno.Command("tar", { args, cwd: dirname(folder) }).output();
      const path = `/${name}/-/${version}.tgz`;
      routes[path] = () => new Response(stdout);
      const { dependencies } = readJson(folder, "package.json");
      const integrity = `sha512-${digest("sha512", stdout, "base64")}`;
      releases.push({ version, dependencies, path, integrity });
    }
    routes[`/${name}`] = ({ url }) => {
      const versions = Object.fromEntries(releases.map(({ path, integrity, ...release }) => [
        release.version,
        { ...release, dist: { tarball: url.origin + path, integrity } },
      ]));
      return Response.json({ name, versions, "dist-tags": {} });
    };
  }
  return routes;
}

/** The environment of a new user, who has no cache and no settings, and knows only this registry. */
export async function newUser(scene) {
  const { url } = scene.mock({ ...await jsrRoutes(), ...await npmRoutes() });
  const { PATH, Path, SYSTEMROOT, SystemRoot } = DENO_ENV;
  const home = scene.folder({}, "home");
  return {
    PATH: PATH ?? Path,
    SYSTEMROOT: SYSTEMROOT ?? SystemRoot ?? "",
    HOME: home,
    USERPROFILE: home,
    DENO_DIR: join(home, "cache"),
    DENO_NO_UPDATE_CHECK: "1",
    NO_COLOR: "1",
    JSR_URL: url,
    NPM_CONFIG_REGISTRY: url,
  };
}
