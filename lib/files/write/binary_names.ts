import { Failure } from "../../base/failure.ts";

/** Formats that are never text, by what would serve instead. Names that are also text are left out. */
const INSTEAD: [names: RegExp, advice: string][] = [
  [/\.(?:do[ct][xm]|doc|odt|ott|pages|epub|mobi|pdf|msg)$/i, ".md or .html"],
  [/\.(?:xl[st][xmb]|xls|ods|numbers|parquet|sqlite3?)$/i, ".csv"],
  [/\.(?:p(?:pt|ps|ot)[xm]|ppt|odp)$/i, ".md or .html"],
  [/\.(?:png|jpe?g|gif|webp|bmp|tiff?|ico|heic|avif|psd)$/i, ".svg"],
  [/\.(?:zip|gz|tgz|bz2|xz|zst|7z|rar|tar|jar|exe|dll|dmg|wasm|ttf|otf|woff2?)$/i, ".txt"],
  [/\.(?:mp3|mp4|m4a|wav|flac|ogg|mov|avi|mkv|webm)$/i, ".txt"],
];

/** Throws for a new file that no program would open. A PDF can be written by hand. */
export function refuseBinaryName(name: string, content: string): void {
  const [names, advice] = INSTEAD.find(([names]) => names.test(name)) ?? [];
  if (!names || /\.pdf$/i.test(name) && content.startsWith("%PDF-")) return;
  throw new Failure(
    `${name.match(names)![0]} is a binary format, so no program would open text under that name; ` +
      `use ${advice} instead`,
  );
}
