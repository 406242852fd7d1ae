import { Failure, quote } from "../../base/failure.ts";

/** ISO codes, in lower case. */
export interface Region {
  country: string;
  language: string;
}

/** The regions in the menu of DuckDuckGo's pages. A country's first is its default. */
const DUCKDUCKGO = (
  "ar-es at-de au-en be-fr be-nl bg-bg br-pt ca-en ca-fr ch-de ch-fr cl-es cn-zh co-es cz-cs " +
  "de-de dk-da ee-et es-es es-ca fi-fi fr-fr gr-el hk-tzh hr-hr hu-hu id-en ie-en il-en in-en " +
  "is-is it-it jp-jp kr-kr lt-lt lv-lv mx-es my-en nl-nl no-no nz-en pe-es ph-en pk-en pl-pl " +
  "pt-pt ro-ro ru-ru se-sv sg-en sk-sk sl-sl th-en tr-tr tw-tzh ua-uk uk-en us-en us-es vn-en " +
  "xa-ar za-en ct-ca"
).split(" ");

/** DuckDuckGo's codes, which people copy, where they are not ISO's. */
const COUNTRIES: Record<string, string> = { uk: "gb", xa: "sa", ct: "es" };
const LANGUAGES: Record<string, string> = { jp: "ja", kr: "ko", tzh: "zh" };

/** Reads `us-en`, `en-US` or `us`. `wt-wt` and the empty text mean no region. */
export function parseRegion(text: string | undefined): Region | undefined {
  if (!text || /^(?:wt-wt|all|any|none)$/i.test(text)) return undefined;
  const [, first, second] = text.match(/^([a-z]{2})(?:[-_]([a-z]{2,3}))?$/i) ?? [];
  if (first === undefined) {
    throw new Failure(`${quote(text)} is no region; use country-language, such as us-en or de-de`);
  }
  const [place, tongue] = (isLocale(first, second) ? [second, first] : [first, second])
    .map((code) => code?.toLowerCase());
  const country = place === "sl" && tongue === "sl" ? "si" : COUNTRIES[place] ?? place;
  const language = tongue ?? new Intl.Locale(`und-${country}`).maximize().language;
  return { country, language: LANGUAGES[language] ?? language };
}

/** Whether the language comes first: by its capitals, or since `en-us` can be read no other way. */
function isLocale(first: string, second: string | undefined): boolean {
  if (second?.length !== 2) return false;
  if (/^[a-z]{2}[A-Z]{2}$/.test(first + second)) return true;
  if (DUCKDUCKGO.includes(`${first}-${second}`.toLowerCase())) return false;
  const countries = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  return !countries.of(first.toUpperCase()) && !!countries.of(second.toUpperCase());
}

/** The nearest region that DuckDuckGo has: the same country, in another language if need be. */
export function duckDuckGoCode({ country, language }: Region): string | undefined {
  const codes = DUCKDUCKGO.filter((code) => parseRegion(code)!.country === country);
  return codes.find((code) => parseRegion(code)!.language === language) ?? codes[0];
}
