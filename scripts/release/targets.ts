import { NAME, VERSION } from "../../lib/base/product.ts";

export const TARGETS: string[] = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
  "x86_64-pc-windows-msvc",
];

export const TARBALL = `${NAME}-${VERSION}.tgz`;

/** What a target's files are called. */
export interface Names {
  /** The one folder inside the archive. */
  folder: string;
  executable: string;
  archive: string;
  bundle: string;
}

export function namesOf(target: string): Names {
  if (!TARGETS.includes(target)) {
    throw new Error(
      `Cannot release "${target}": there is no such target; choose from ${TARGETS.join(", ")}`,
    );
  }
  const isWindows = platformOf(target) === "win32";
  const folder = `${NAME}-${VERSION}-${target}`;
  return {
    folder,
    executable: isWindows ? `${NAME}.exe` : NAME,
    archive: `${folder}.${isWindows ? "zip" : "tar.gz"}`,
    bundle: `${folder}.mcpb`,
  };
}

/** Node's name for a target's system, which is the one that a bundle's manifest uses. */
export function platformOf(target: string): "win32" | "darwin" | "linux" {
  return target.includes("windows") ? "win32" : target.includes("darwin") ? "darwin" : "linux";
}
