import { Failure, quote } from "../../base/failure.ts";

/** ISO codes, in lower case. */
export interface Region {
  country: string;
  language: string;
}

/** DuckDuckGo's codes, which people copy, where they are not ISO's. */
const COUNTRIES: Record<string, string> = { uk: "gb" };
const LANGUAGES: Record<string, string> = { jp: "ja", kr: "ko", tzh: "zh" };

/** Reads `us-en`, `en-US` or `us`. `wt-wt` and the empty text mean no region. */
export function parseRegion(text: string | undefined): Region | undefined {
  if (!text || /^(?:wt-wt|all|any|none)$/i.test(text)) return undefined;
  const [, first, second] = text.match(/^([a-z]{2})(?:[-_]([a-z]{2,3}))?$/i) ?? [];
  if (first === undefined) {
    throw new Failure(`${quote(text)} is no region; use country-language, such as us-en or de-de`);
  }
  const isLocale = /^[a-z]{2}[-_][A-Z]{2}$/.test(text);
  const [place, tongue] = (isLocale ? [second, first] : [first, second]).map((code) =>
    code?.toLowerCase()
  );
  const country = COUNTRIES[place] ?? place;
  const language = tongue ?? new Intl.Locale(`und-${country}`).maximize().language;
  return { country, language: LANGUAGES[language] ?? language };
}

export function duckDuckGoCode({ country, language }: Region): string {
  const own = (codes: Record<string, string>, iso: string): string =>
    Object.keys(codes).find((code) => codes[code] === iso) ?? iso;
  const isSimplified = language === "zh" && country === "cn";
  return `${own(COUNTRIES, country)}-${isSimplified ? language : own(LANGUAGES, language)}`;
}
