import { attempt } from "./attempt.ts";
import { once } from "./once.ts";
import { printable } from "./printable.ts";

const misleading = once(() =>
  new RegExp(
    [
      // What ends a line, reorders it or cannot be seen. Emoji and some scripts need the joiners.
      /(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u,
      // What looks like nesting, a quoted name or a heading.
      /^[\s"\p{Default_Ignorable_Code_Point}\u2800]|[/\\]"|\s$|^(?:==>|--(?:-|$)|\+\+\+)| <==/u,
      // What looks like a note. Names like "[id].tsx" and "[2026] plan.md" do not.
      /^[[［](?![a-z\d_.[-]+\])/u,
      // What looks like a search hit in another file.
      /:\d+:/u,
    ].map(({ source }) => source).join("|"),
    "u",
  )
);

function isMisleading(name: string): boolean {
  // Most names are plain, and compiling the full test takes a hundredth of the launch.
  return !/^[\w./][\w./-]*$/.test(name) && misleading().test(name);
}

/** A name as part of a result. One that could pass for anything but a name is quoted. */
export function showName(name: string): string {
  return isMisleading(name) ? printable(JSON.stringify(name)) : name;
}

/** Takes back what `showName` did to a path, or to names in it. */
export function unquoteNames(path: string): string {
  if (!path.includes('"')) return path;
  return path.replace(/(?<=^|[/\\])"(?:[^"\\]|\\.)*"(?=[/\\]|$)/g, (quoted) => {
    const name = attempt((): string => JSON.parse(quoted));
    return name !== undefined && isMisleading(name) ? name : quoted;
  });
}
