/** Understands the many ways in which people and programs spell the name of an encoding. */

import { attempt } from "../../../base/attempt.ts";
import { CODE_PAGES } from "./code_pages.ts";

/** Patterns for a label without its punctuation, and what each stands for. */
const SPELLINGS: [RegExp, string][] = [
  [/^(?:utf8(?:sig|bom|withbom|nobom|mb[34])?|utf8x|cp65001)$/, "utf-8"],
  [/^(?:(?:utf16|ucs2)(?:le)?|unicode|cp1200)(?:bom)?$/, "utf-16le"],
  [/^(?:(?:utf16|ucs2)be|bigendianunicode|cp1201)(?:bom)?$/, "utf-16be"],
  [/^(?:utf32|ucs4)(?:le)?(?:bom)?$/, "utf-32le"],
  [/^(?:utf32|ucs4)be(?:bom)?$/, "utf-32be"],
  [/^(?:(?:us)?ascii|ansix341968|cp20127)$/, "us-ascii"],
  [/^(?:sjis|shiftjis|cp932|cp31j)$/, "shift_jis"],
  [/^(?:eucjp(?:ms)?|ujis|cp[25][01]932)$/, "euc-jp"],
  [/^(?:jis|(?:cs)?iso2022jp[12]?|cp5022[01])$/, "iso-2022-jp"],
  [/^(?:(?:cs)?iso2022kr|cp50225)$/, "iso-2022-kr"],
  [/^(?:euckr|uhc|cp(?:51)?949|ksc5601)$/, "euc-kr"],
  [/^(?:euccn|gb2312|cp936)$/, "gbk"],
  [/^(?:gb18030|cp54936)$/, "gb18030"],
  [/^(?:big5(?:hkscs)?|cp950)$/, "big5"],
  [/^(?:tis620|cp874)$/, "windows-874"],
  [/^(?:macroman|applemac|cp10000)$/, "macintosh"],
  [/^(?:maccyrillic|cp10007)$/, "x-mac-cyrillic"],
  [/^(?:x?macce|maccentraleurope|maclatin2|cp10029)$/, "x-mac-ce"],
  [/^(?:koi8r?|cp20866)$/, "koi8-r"],
  [/^(?:koi8u|cp21866)$/, "koi8-u"],
  [/^ansinew$/, "windows-1252"],
  [/^latin7$/, "iso-8859-13"],
  [/^latin8$/, "iso-8859-14"],
  [/^latin9$/, "iso-8859-15"],
  [/^latin10$/, "iso-8859-16"],
  [/^(?:iso8859|cp2859)(\d+)$/, "iso-8859-$1"],
  [/^cp(125\d)$/, "windows-$1"],
  [/^cp(\d{3})$/, "ibm$1"],
];

/** The name under which an encoding is supported, if it is. A code page's number is a label too. */
export function nameOfLabel(label: string): string | undefined {
  const bare = label.toLowerCase().replace(/[^a-z\d]/g, "")
    .replace(/^(?:windows|win|ms|ibm|dos|oem|codepage|cp)?0*(?=\d)/, "cp");
  const spelling = SPELLINGS.find(([pattern]) => pattern.test(bare));
  const name = spelling ? bare.replace(...spelling) : bare;
  if (CODE_PAGES.has(name) || /^(?:utf-32|iso-2022-)/.test(name)) return name;
  const known = attempt(() => new TextDecoder(name).encoding) ??
    attempt(() => new TextDecoder(label).encoding);
  // The platform's two placeholders stand for no text.
  return known === "x-user-defined" || known === "replacement" ? undefined : known;
}
