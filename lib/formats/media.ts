/** Tells file types by their first bytes, since names are often wrong. */

// deno-lint-ignore-file no-control-regex -- signatures are binary
const SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG\r\n\x1a\n/, "image/png"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^GIF8[79]a.{0,25}[\0-\x08\x80-\xff]/s, "image/gif"],
  [/^RIFF.{4}WEBP/s, "image/webp"],
  [/^RIFF.{4}WAVE/s, "audio/wav"],
  [/^ID3[\x02-\x04]|^\xff[\xe3\xf2\xf3\xfa\xfb]/, "audio/mpeg"],
  [/^\xff[\xf1\xf9]/, "audio/aac"],
  [/^OggS\0/, "audio/ogg"],
  [/^fLaC[\0\x80]/, "audio/flac"],
  [/^\0.{3}ftypM4A/s, "audio/mp4"],
  [/^\0.{3}ftyp(?:hei|hev|m[is]f1)/s, "image/heic"],
  [/^\0.{3}ftypavi[fs]/s, "image/avif"],
  [/^\0.{3}ftyp/s, "video/mp4"],
  [/^II\*\0|^MM\0\*/, "image/tiff"],
  [/^BM.{4}\0\0\0\0/s, "image/bmp"],
  [/^8BPS\0[\x01\x02]/, "image/vnd.adobe.photoshop"],
  [/^AT&TFORM\0/, "image/vnd.djvu"],
  [/^PK(?:\x03\x04|\x05\x06\0|\x07\x08PK|00PK\x03)/, "application/zip"],
  [/^7z\xbc\xaf\x27\x1c/, "application/x-7z-compressed"],
  [/^Rar!\x1a\x07/, "application/vnd.rar"],
  [/^\xfd7zXZ\0/, "application/x-xz"],
  [/^BZh\d1AY&SY/, "application/x-bzip2"],
  [/^\x28\xb5\x2f\xfd/, "application/zstd"],
  [/^\x1f\x8b/, "application/gzip"],
  [/^\xd0\xcf\x11\xe0/, "application/x-ole-storage"],
  [/^\t[\0\x02\x04\x08][\x04-\x14]\0..(?:[\x05\x10]\0|\0\x01)/s, "application/vnd.ms-excel"],
  [/^[\x9b\xdb]\xa5[!-]\0/, "application/x-msword-2"],
  [/^\x7fELF/, "application/x-executable"],
  [/^\0asm/, "application/wasm"],
  [/^SQLite format 3\0/, "application/vnd.sqlite3"],
  [/^PAR1\x15/, "application/vnd.apache.parquet"],
  [/^!BDN.{4}S[MO][\x0e-\x25]\0/s, "application/vnd.ms-outlook-pst"],
  [/^\x78\x9f\x3e\x22/, "application/vnd.ms-tnef"],
  [/^\xe4\x52\x5c\x7b\x8c\xd8/, "application/onenote"],
  [/^\0\x01\0\0Standard (?:Jet|ACE) DB/, "application/vnd.ms-access"],
  [/^\xffWPC/, "application/vnd.wordperfect"],
  [/^bplist00[\x80-\xff]/, "application/x-bplist"],
  [/^\0\x05\x16\x07/, "multipart/appledouble"],
];

/** Most files are text, and one test tells that. */
const ANY_SIGNATURE = new RegExp(SIGNATURES.map(([{ source }]) => source).join("|"), "s");

export const UNKNOWN_TYPE = "application/octet-stream";

/** The media type of a binary format that we know. */
export function sniffType(head: Uint8Array): string | undefined {
  const start = String.fromCharCode.apply(null, head.subarray(0, 32) as unknown as number[]);
  if (!ANY_SIGNATURE.test(start)) return undefined;
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}

/** The kind of content that carries a type. Models take only these four image formats. */
export function mediaKind(type: string): "image" | "audio" | undefined {
  if (/^image\/(?:png|jpeg|gif|webp)$/.test(type)) return "image";
  return type.startsWith("audio/") ? "audio" : undefined;
}
