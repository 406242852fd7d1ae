import { decode, nameOfLabel } from "../../text/encoding.ts";

/** Excel and the Mac have numbers of their own for these. */
const ALIASES: Record<number, number> = {
  367: 1252,
  1200: 1252,
  10001: 932,
  10002: 950,
  10003: 949,
  10008: 936,
  32768: 10000,
  32769: 1252,
};

const names = new Map<number, string>();

/** Decodes text in a Windows code page. One that is not known is taken for Western. */
export function decodePage(bytes: Uint8Array, page: number): string {
  page &= 0xffff;
  if (!names.has(page)) {
    names.set(page, nameOfLabel(`cp${ALIASES[page] ?? page}`) ?? "windows-1252");
  }
  return decode(bytes, names.get(page)!);
}

/** The code page of each of Windows' character sets, by which fonts name their script. */
export const CHARSET_PAGES: Record<number, number | undefined> = {
  0: 1252,
  77: 10000,
  78: 932,
  79: 949,
  80: 936,
  81: 950,
  88: 10029,
  89: 10007,
  128: 932,
  129: 949,
  134: 936,
  136: 950,
  161: 1253,
  162: 1254,
  163: 1258,
  177: 1255,
  178: 1256,
  186: 1257,
  204: 1251,
  222: 874,
  238: 1250,
  254: 437,
  255: 850,
};
