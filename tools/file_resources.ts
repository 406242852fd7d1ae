import { Failure, quote } from "../lib/base/failure.ts";
import { basename } from "../lib/base/path.ts";
import type { Context } from "../lib/features/context.ts";
import { defineResourceTemplate } from "../lib/features/resource.ts";
import { inside, uriFromPath } from "../lib/files/spelling.ts";
import type { ResourceContents, ResourceInfo } from "../lib/protocol/content.ts";
import type { Feature } from "../lib/protocol/definition.ts";
import { completePath } from "./shared/complete_path.ts";
import { showMedia, showPage } from "./shared/file_content.ts";

export const fileResources: Feature = defineResourceTemplate({
  uriTemplate: "file://{+path}",
  name: "file",
  title: "Granted files",
  description: "A file in a granted folder, by its absolute path, as read_file shows it.",
  needs: ["read"],
  follows: "read_file",
  read: async ({ uri }, context) => [await readAsResource(uri, context)],
  list,
  complete: {
    path: async ({ value }, context) => {
      // A URI needs an absolute path, and a Windows one needs a slash before its drive.
      const paths = await completePath(value.replace(/^\/(?=[a-z]:)/i, "") || "/", context);
      return paths.map((path) => path.replace(/^(?=[a-z]:)/i, "/"));
    },
  },
  async watch({ target, changed }, { files }) {
    for (const path of target ? [target.uri] : files.roots) await files.watch(path, changed);
  },
});

/** The first page of a file, or its bytes. `uri` may be a path too. */
export async function readAsResource(
  uri: string,
  { files, limits }: Context<"read">,
): Promise<ResourceContents> {
  const content = await files.read(uri);
  if (content.type === "text") {
    return { uri, mimeType: "text/plain", text: showPage(content, "read_file") };
  }
  const media = showMedia(content, limits);
  // An archive or a database could hold anything that the rules would hide, so it is only described.
  if (media.type === "text") return { uri, mimeType: "text/plain", text: media.text };
  return { uri, mimeType: media.mimeType, blob: media.data };
}

/** A cursor is the number of a root and the path to go on from. */
async function list(
  { cursor = "0:", limit }: { cursor?: string; limit: number },
  { files, deadline }: Context<"read">,
): Promise<{ resources: ResourceInfo[]; nextCursor?: string }> {
  const [, first, start] = cursor.match(/^(\d+):(.*)$/s) ?? [];
  if (first === undefined) throw new Failure(`Cannot list from ${quote(cursor)}: start again`);
  const roots = [...new Set(files.roots)].filter((root, _, all) =>
    !all.some((other) => other !== root && inside(other, root) !== undefined)
  );
  const resources: ResourceInfo[] = [];
  for (let at = Number(first); at < roots.length; at++) {
    const from = at === Number(first) ? start : undefined;
    for await (const entry of files.walk(roots[at], { skipIgnored: true, details: true, from })) {
      const { path, absolutePath, type, size } = entry;
      if (type !== "file") continue;
      if (resources.length === limit || resources.length > 0 && Date.now() > deadline) {
        return { resources, nextCursor: `${at}:${path}` };
      }
      resources.push({ uri: uriFromPath(absolutePath), name: basename(path), title: path, size });
    }
  }
  return { resources };
}
