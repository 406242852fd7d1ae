/** Credentials that their issuers mark with a fixed prefix. */

import { looksRandom, looksTyped } from "./randomness.ts";
import type { Rule, Scan } from "./scan.ts";

const HEX = /[\da-fA-F]+/y;
const UPPER = /[A-Z\d]+/y;
const ALNUM = /[A-Za-z\d]+/y;
/** Markdown may escape an underscore. */
const WORD = /[\w-]+|\\_/y;
/** A full stop belongs to a token only if more of it follows. */
const DOTTED = /[\w=-]+|\\_|\.(?=[\w-])/y;
/** JSON may escape a slash, a plus or an equals sign. */
const BASE64 = /[\w+/=-]+|\\\/|\\u00(?:2[bBfF]|3[dD])/y;

/**
 * With a longest length, the token must be a whole word. That is for a prefix so plain that it also
 * occurs by chance.
 */
type Format = [kind: string, prefixes: string, body: RegExp, shortest: number, longest?: number];

const FORMATS: Format[] = [
  ["onepassword-token", "ops_ey", BASE64, 100],
  ["adafruit-key", "aio_", ALNUM, 28],
  ["adobe-secret", "p8e-", WORD, 32],
  ["age-key", "AGE-SECRET-KEY-1 AGE-SECRET-KEY-PQ-1", ALNUM, 50],
  ["alibaba-key", "LTAI", ALNUM, 12, 24],
  ["artifactory-token", "AKCp cmVmd", ALNUM, 59, 80],
  ["atlassian-token", "ATATT3 ATCTT3", DOTTED, 100],
  ["atlassian-token", "ATBB", ALNUM, 28, 32],
  ["aws-key", "da2-", ALNUM, 26, 26],
  ["aws-secret", "ABSK bedrock-api-key-", BASE64, 100],
  ["aws-secret", "bedrock-api-key-YmVk", BASE64, 24],
  ["brave-key", "BSA", WORD, 28, 28],
  ["brevo-key", "xkeysib- xsmtpsib-", WORD, 64],
  ["buildkite-token", "bkua_", ALNUM, 40],
  ["circleci-token", "CCIPAT_ CCIPRJ_", WORD, 40],
  ["clickhouse-key", "4b1d", ALNUM, 38, 38],
  ["clojars-token", "CLOJARS_", ALNUM, 60],
  ["cloudflare-token", "cfk_ cfut_ cfat_", ALNUM, 40],
  ["contentful-token", "CFPAT-", WORD, 40],
  ["crates-token", "cio", ALNUM, 32, 32],
  ["databricks-token", "dapi", HEX, 32],
  ["defined-token", "dnkey-", DOTTED, 70],
  ["dependency-track-key", "odt_", WORD, 32],
  ["digitalocean-token", "dop_v1_ doo_v1_ dor_v1_", HEX, 64],
  ["docker-token", "dckr_pat_ dckr_oat_", WORD, 24],
  ["doppler-token", "dp.pt. dp.st. dp.sa. dp.ct. dp.scim. dp.audit.", DOTTED, 40],
  ["dropbox-token", "sl.", DOTTED, 130],
  ["duffel-token", "duffel_test_ duffel_live_", DOTTED, 40],
  ["dynatrace-token", "dt0c01. dt0s01. dt0s02. dt0s16.", DOTTED, 70],
  ["easypost-key", "EZAK EZTK", ALNUM, 54, 54],
  ["facebook-token", "EAAM EAAC EAAB EAAG", ALNUM, 100, 600],
  ["figma-token", "figd_", WORD, 40],
  ["firecrawl-key", "fc-", HEX, 32, 32],
  ["flutterwave-key", "FLWSECK_TEST- FLWSECK-", WORD, 12],
  ["fly-token", "fo1_ fm1a_ fm1r_ fm2_", BASE64, 43],
  ["frameio-token", "fio-u-", DOTTED, 60],
  ["github-token", "ghp_ gho_ ghu_ ghr_", WORD, 30],
  ["github-token", "github_pat_", WORD, 40],
  ["github-token", "ghs_", DOTTED, 30],
  ["gitlab-token", "glpat- glrt- glrtr- gldt- glft- glptt- glcbt- glimt- gloas-", DOTTED, 20],
  ["gitlab-token", "glsoat- glffct- glagent- glwt- GR1348941 _gitlab_session=", DOTTED, 20],
  ["google-key", "AIza", WORD, 35],
  ["google-token", "GOCSPX- ya29.", DOTTED, 24],
  ["google-token", "1//0", WORD, 40],
  ["grafana-token", "glc_ glsa_ eyJrIjoi", BASE64, 32],
  ["heroku-key", "HRKU-", WORD, 36],
  ["hubspot-token", "pat-na1- pat-na2- pat-eu1-", WORD, 36],
  ["infracost-key", "ico-", ALNUM, 32, 32],
  ["intra-secret", "s-s4t2ud- s-s4t2af-", HEX, 64],
  ["jwt", "ZXlK", BASE64, 48],
  ["linear-key", "lin_api_ lin_oauth_", WORD, 32],
  ["lob-key", "live_ test_", HEX, 35, 35],
  ["mailgun-key", "key-", HEX, 32, 32],
  ["mapbox-token", "sk.eyJ", DOTTED, 60],
  ["model-api-key", "sk-ant- sk-proj- sk-svcacct- sk-admin- sk-or- sk-None- sk-lf-", WORD, 20],
  ["model-api-key", "sk- hf_ gsk_ xai- pplx- api_org_ r8_ csk- tvly- tvly-dev-", ALNUM, 32],
  ["model-api-key", "nvapi- pcsk_ jina_ lsv2_pt_ lsv2_sk_", WORD, 40],
  ["netlify-token", "nfp_", ALNUM, 36],
  ["newrelic-key", "NRAK- NRII- NRJS- NRIQ- NRAA- NRRA-", WORD, 19],
  ["notion-token", "ntn_", ALNUM, 40],
  ["notion-token", "secret_", ALNUM, 43, 43],
  ["npm-token", "npm_", WORD, 36],
  ["nuget-key", "oy2", ALNUM, 43, 43],
  ["octopus-key", "API-", UPPER, 26, 34],
  ["openshift-token", "sha256~", WORD, 43],
  ["plaid-token", "access-sandbox- access-development- access-production-", WORD, 36, 36],
  ["planetscale-token", "pscale_tkn_ pscale_oauth_ pscale_pw_", DOTTED, 32],
  ["postman-key", "PMAK-", WORD, 50],
  ["prefect-key", "pnu_ pnb_", ALNUM, 36],
  ["pulumi-token", "pul-", HEX, 40],
  ["pypi-token", "pypi-AgE", WORD, 50],
  ["readme-key", "rdme_", ALNUM, 70],
  ["rubygems-key", "rubygems_", HEX, 48],
  ["scalingo-token", "tk-us-", WORD, 48],
  ["sendgrid-key", "SG.", DOTTED, 60],
  ["sentry-token", "sntrys_ sntryu_ sntrya_", BASE64, 60],
  ["settlemint-token", "sm_aat_ sm_pat_ sm_sat_", ALNUM, 16],
  ["shippo-token", "shippo_live_ shippo_test_", HEX, 40],
  ["shopify-token", "shpat_ shpca_ shppa_ shpss_", ALNUM, 32],
  ["slack-token", "xoxa- xoxb- xoxe- xoxe. xoxo- xoxp- xoxr- xoxs- xapp-", DOTTED, 8],
  ["sonar-token", "squ_ sqp_ sqa_", ALNUM, 40],
  ["sourcegraph-token", "sgp_", WORD, 40],
  ["square-token", "sq0atp- sq0csp-", WORD, 22],
  ["square-token", "EAAA", WORD, 60, 60],
  ["stackhawk-key", "hawk.", DOTTED, 41],
  ["stripe-key", "sk_live_ rk_live_ sk_test_ rk_test_ sk_prod_ rk_prod_", ALNUM, 10],
  ["supabase-key", "sbp_ sb_secret_", WORD, 30],
  ["tailscale-key", "tskey-", WORD, 24],
  ["typeform-token", "tfp_", DOTTED, 44],
  ["vault-token", "hvs. hvb. hvr.", WORD, 24],
  ["vercel-token", "vcp_ vci_ vca_ vcr_ vck_", ALNUM, 20],
  ["webhook-secret", "whsec_", BASE64, 24],
  ["yandex-key", "AQVN", WORD, 35, 38],
  ["yandex-key", "t1.", DOTTED, 95],
];

export const TOKEN_KINDS: string[] = FORMATS.map(([kind]) => kind);

function look(scan: Scan, at: number, after: number, format: Format): void {
  const [kind, , alphabet, shortest, longest] = format;
  const { text } = scan;
  const end = scan.endOfRun(alphabet, after);
  if (end - after < shortest || end - after > (longest ?? Infinity)) return;
  const isPlain = longest !== undefined || after - at < 4 ||
    /^[A-Z]+$/i.test(text.slice(at, after));
  if (isPlain && !scan.startsWord(at)) return;
  if (longest !== undefined && /[A-Za-z\d]/.test(text.charAt(end))) return;
  if (isPlain && isInsideBase64(text, at)) return;
  const body = text.slice(after, end);
  // Its start is judged too, so that words which are added to a token do not outweigh it.
  if (looksTyped(body) && looksTyped(body.slice(0, Math.max(shortest, 20)))) return;
  // As one in 65,536 hashes begins with any four digits.
  if (/^[\da-f]+$/.test(text.slice(at, Math.min(end, at + 64)))) return;
  if (shortest < 16 && body.length < 20 && !looksRandom(body)) return;
  scan.add(kind, at, end);
}

/** In an embedded image or font, each `+` and `/` seems to start a word. */
function isInsideBase64(text: string, at: number): boolean {
  const before = text.slice(Math.max(0, at - 40), at);
  return /^[A-Za-z\d+/]{39}[+/]$/.test(before) && !looksTyped(before);
}

export function tokenRules(): Rule[] {
  return FORMATS.map((format) => ({
    cues: format[1].split(" "),
    look: (scan, at, after) => look(scan, at, after, format),
  }));
}
