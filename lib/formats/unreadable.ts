/** Formats that people bring and that no reader takes, each with the way to one that does. */

import { type DocumentFormat, FORMATS } from "./documents/table.ts";

/** Those that share a container with a readable format. */
export const UNREADABLE_DOCUMENTS:
  (Pick<DocumentFormat, "container" | "mark"> & { mimeType: string })[] = [
    { container: "ole", mark: /^PowerPoint Document$/i, mimeType: "application/vnd.ms-powerpoint" },
    { container: "ole", mark: /^VisioDocument$/i, mimeType: "application/vnd.visio" },
    { container: "zip", mark: /^visio\/document\.xml$/, mimeType: "application/vnd.visio" },
    {
      container: "zip",
      mark:
        /^Index\/Document\.iwa$|^[^/]+\.(?:pages|numbers|key)\/Index\.zip$|^buildVersionHistory/,
      mimeType: "application/vnd.apple.iwork",
    },
  ];

const UNPACK = "unpack it, or pack it again as a zip";

/** What each is, and what to do with it. */
const ADVICE: Record<string, [what: string, wayOut: string]> = {
  "image/heic": ["a HEIC photo", "export it as JPEG from Photos or Preview, or with heif-convert"],
  "image/avif": ["an AVIF image", "save it as PNG or JPEG from an image viewer, or with avifdec"],
  "image/tiff": ["a TIFF image or a camera's raw file", "export it as PNG, JPEG or PDF"],
  "image/vnd.adobe.photoshop": ["a Photoshop file", "export it as PNG or JPEG"],
  "image/vnd.djvu": ["a DjVu document", "convert it to PDF with ddjvu, or to text with djvutxt"],
  "video/mp4": ["a video", "save a frame as PNG, or its sound as MP3, for example with ffmpeg"],
  "application/vnd.ms-powerpoint": [
    "a PowerPoint 97-2003 presentation (PPT)",
    "save it as PPTX or PDF, or convert it with soffice --convert-to pptx",
  ],
  "application/vnd.apple.iwork": [
    "an Apple Pages, Numbers or Keynote document",
    "export it from its application as PDF, DOCX, XLSX or PPTX",
  ],
  "application/x-msword-2": ["a document from before Word 6", "save it as DOCX"],
  "application/vnd.visio": ["a Visio drawing", "export it as PDF or PNG"],
  "application/vnd.wordperfect": [
    "a WordPerfect document",
    "convert it with soffice --convert-to docx",
  ],
  "application/onenote": ["a OneNote section", "export it as PDF or DOCX"],
  "application/vnd.ms-outlook-pst": ["an Outlook mailbox", "save its messages as MSG or EML"],
  "application/vnd.ms-tnef": ["Outlook's wrapping of attachments", "unpack it with tnef"],
  "application/vnd.ms-access": ["an Access database", "export its tables as CSV or XLSX"],
  "application/vnd.sqlite3": ["an SQLite database", "export its tables as CSV with sqlite3"],
  "application/vnd.apache.parquet": ["a Parquet table", "export it as CSV"],
  "application/x-bplist": ["a binary property list", "convert it with plutil -convert xml1"],
  "application/gzip": ["packed with gzip", UNPACK],
  "application/x-bzip2": ["packed with bzip2", UNPACK],
  "application/x-xz": ["packed with xz", UNPACK],
  "application/zstd": ["packed with zstd", UNPACK],
  "application/x-7z-compressed": ["a 7-Zip archive", UNPACK],
  "application/vnd.rar": ["a RAR archive", UNPACK],
  "multipart/appledouble": [
    "macOS's record of another file's attributes",
    'read the file whose name lacks the "._"',
  ],
};

/** What a file of a type is and how to make it readable, as a clause, if that is known. */
export function adviceFor(mimeType: string): string | undefined {
  const advice = ADVICE[mimeType];
  return advice && `it is ${advice[0]}, which cannot be read; ${advice[1]}`;
}

const BINARY_NAMES =
  /\.(?:png|jpe?g|gif|webp|bmp|tiff?|hei[cf]|avif|mp[34]|m4a|wav|ppt|pages|numbers)$/i;

/** Whether a name promises a document, an image or the like, of which none is ever empty. */
export function promisesContent(name: string): boolean {
  return BINARY_NAMES.test(name) || Object.values(FORMATS).some(({ names }) => names.test(name));
}
