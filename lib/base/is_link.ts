/**
 * Whether `lstat` found a link. On Windows, Deno sets `isSymlink` for every reparse point, such as
 * each file and folder in OneDrive. Only one that leads elsewhere is neither a file nor a folder.
 */
export function isLink({ isSymlink, isFile, isDirectory }: Deno.FileInfo): boolean {
  return isSymlink && !isFile && !isDirectory;
}
