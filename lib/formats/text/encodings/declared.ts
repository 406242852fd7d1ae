import { unitBytes } from "./decoder.ts";
import { nameOfLabel } from "./labels.ts";

/** Declarations stand at the top. HTML asks for the first kilobyte, and real pages overrun that. */
const TOP_CHARS = 4096;

/** Each is tied to its place in its format, so that prose which quotes one declares nothing. */
const DECLARATIONS = [
  /^\s*<\?xml\s[^>]{0,100}?encoding\s*=\s*["']([\w:.-]+)/,
  /^\s*<[^]*?<meta\s[^>]{0,200}?charset\s*=\s*["']?([\w:.-]+)/i,
  /^<meta\s[^>]{0,200}?charset\s*=\s*["']?([\w:.-]+)/i,
  /^@charset "([\w:.-]+)";/,
  // A comment in the first two lines, for Python, Ruby, Emacs and Vim.
  /^(?:.*\r?\n)?[ \t]*(?:[#;%"]|\/[/*]|--|\.\\").{0,200}?coding[:=][ \t]*([\w.-]+)/,
  // The header of a gettext catalogue.
  /^"Content-Type: text\/plain; charset=([\w:.-]+)/m,
  /^\\usepackage\[(\w+)\]\{inputenc\}/m,
  /^=encoding ([\w-]+)/m,
];

/** The legacy encoding that a file declares, given its start in any encoding that keeps ASCII. */
export function declaredEncoding(start: string): string | undefined {
  let top = start.slice(0, TOP_CHARS);
  if (!/charset|coding|inputenc/i.test(top)) return undefined;
  top = top.replace(/<!--[^]*?(?:-->|$)/g, "<>");
  for (const pattern of DECLARATIONS) {
    // Emacs adds the line ending to the name.
    const label = pattern.exec(top)?.[1].replace(/-(?:unix|dos|mac)$/, "");
    const name = label && nameOfLabel(label);
    if (!name) continue;
    // What could be read as ASCII is not UTF-16, and ASCII says nothing about other bytes.
    return name === "utf-8" || name === "us-ascii" || unitBytes(name) > 1 ? undefined : name;
  }
}
