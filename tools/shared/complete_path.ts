import type { Context } from "../../lib/features/context.ts";

/** One more than a completion may hold, so that the client learns there are more. */
const MAX_VALUES = 101;

/** The granted paths that begin with what is typed. Folders end in a slash. */
export async function completePath(typed: string, { files }: Context<"read">): Promise<string[]> {
  const roots = files.roots.map((root) => `${root.replaceAll("\\", "/").replace(/\/$/, "")}/`);
  const values = roots.filter((root) => root.startsWith(typed) && root !== typed);
  if (typed !== "" && values.length > 0) return values;
  const folder = typed.slice(0, typed.lastIndexOf("/") + 1);
  const start = typed.slice(folder.length).toLowerCase();
  for await (const { names: [name], type } of files.walk(folder || ".", { depth: 1 })) {
    if (!name.toLowerCase().startsWith(start)) continue;
    if (values.push(folder + name + (type === "directory" ? "/" : "")) === MAX_VALUES) break;
  }
  return values;
}
