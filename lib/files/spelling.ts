/** Path logic that never touches the disk. `windows` selects that system's rules on any system. */

const IS_WINDOWS = Deno.build.os === "windows";

const MAX_PATH_CHARS = 4096;

const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[0-9¹²³]) *(?:\.|$)/i;

/** Why a path cannot be taken at face value: the system would open something else. */
export function misspelling(path: string, windows: boolean = IS_WINDOWS): string | undefined {
  if (path.length > MAX_PATH_CHARS) return `the path is over ${MAX_PATH_CHARS} characters long`;
  if (path.includes("\0") || !path.isWellFormed()) return "the path holds an invalid character";
  if (!windows) return undefined;
  if (/^[/\\]{2}[?.][/\\]/.test(path)) return "device paths are refused; use a drive letter";
  if (/^[a-z]:(?![/\\])/i.test(path)) return "a drive letter needs a slash after it";
  for (const name of path.replace(/^[a-z]:/i, "").split(/[/\\]/)) {
    if (name.includes(":")) return "alternate data streams are refused; leave out the colon";
    if (WINDOWS_DEVICE.test(name)) return `"${name}" names a device on Windows; use another name`;
    if (/[. ]$/.test(name) && name !== "." && name !== "..") {
      return "Windows drops a dot or a space at the end of a name; leave it out";
    }
  }
}

/**
 * What follows `folder` in `path`, or `undefined` if `path` is not in it. Both are absolute and
 * normalised. Whole names are compared, so `/a/library` is not in `/a/lib`.
 */
export function inside(
  folder: string,
  path: string,
  windows: boolean = IS_WINDOWS,
): string | undefined {
  const separator = windows ? "\\" : "/";
  const start = path.slice(0, folder.length);
  if (windows ? lowerAscii(start) !== lowerAscii(folder) : start !== folder) return undefined;
  if (path.length === folder.length || folder.endsWith(separator)) return path.slice(folder.length);
  return path[folder.length] === separator ? path.slice(folder.length + 1) : undefined;
}

/** As `inside`, for a path that may spell the folder in another Unicode form. */
export function insideInAnyForm(folder: string, path: string): string | undefined {
  if (inside(looseName(folder), looseName(path)) === undefined) return undefined;
  const separator = IS_WINDOWS ? "\\" : "/";
  return path.split(separator).slice(folder.split(separator).length).join(separator);
}

/** Why a new file may not get this path, though a file that has it can be used. */
export function unfitForNew(path: string, windows: boolean = IS_WINDOWS): string | undefined {
  if (windows || !/^(?:[a-z]:[/\\]|\\\\)/i.test(path)) return undefined;
  return "it is a Windows path, and this server does not run on Windows; " +
    "list_permissions shows the folders";
}

/** Full case folding would join names that NTFS keeps apart, such as "k" and the Kelvin sign. */
function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** The path in a `file:` URI. Anything else is returned as it is. */
export function pathFromUri(uri: string, windows: boolean = IS_WINDOWS): string {
  const [, host, encoded] = uri.match(/^file:(?:\/\/([^/]*))?(\/.*)$/is) ?? [];
  if (encoded === undefined) return uri;
  let path = encoded;
  try {
    path = decodeURIComponent(encoded);
  } catch {
    // Some clients do not encode at all, and then a "%" is just a character.
  }
  if (windows && /^[a-z]:$/i.test(host ?? "")) return host + path;
  if (host && host !== "localhost") return windows ? `//${host}${path}` : `/${host}${path}`;
  return windows ? path.replace(/^\/(?=[a-z]:)/i, "") : path;
}

export function uriFromPath(path: string, windows: boolean = IS_WINDOWS): string {
  const slashed = windows ? path.replaceAll("\\", "/").replace(/^(?=[a-z]:)/i, "/") : path;
  const encoded = encodeURI(slashed).replace(/[?#]/g, encodeURIComponent);
  return encoded.startsWith("//") ? `file:${encoded}` : `file://${encoded}`;
}

/** The form in which a name that a model typed meets one on disk: any Unicode form, any space. */
export function looseName(name: string): string {
  return name.normalize("NFC").replace(/\p{Zs}/gu, " ");
}
