import { copyFile } from "../../tools/copy_file.ts";
import { createDirectory } from "../../tools/create_directory.ts";
import { editFile } from "../../tools/edit_file.ts";
import { fileInfo } from "../../tools/file_info.ts";
import { findFiles } from "../../tools/find_files.ts";
import { listDirectory } from "../../tools/list_directory.ts";
import { listPermissions } from "../../tools/list_permissions.ts";
import { moveFile } from "../../tools/move_file.ts";
import { readFile } from "../../tools/read_file.ts";
import { readFiles } from "../../tools/read_files.ts";
import { searchText } from "../../tools/search_text.ts";
import { webFetch } from "../../tools/web_fetch.ts";
import { webSearch } from "../../tools/web_search.ts";
import { writeFile } from "../../tools/write_file.ts";
import type { Feature } from "../protocol/catalog.ts";
import { fileResources } from "./file_resources.ts";
import { askFiles, research, summarizeFile } from "./prompts.ts";

/**
 * The features of the executable, to pick one by one or to take whole with `Object.values`: its
 * tools, its `file://` resources and its three prompts. `docs/tools.md` describes them.
 */
export const builtins: Readonly<
  Record<
    | "readFile"
    | "readFiles"
    | "listDirectory"
    | "findFiles"
    | "searchText"
    | "fileInfo"
    | "writeFile"
    | "editFile"
    | "moveFile"
    | "copyFile"
    | "createDirectory"
    | "webSearch"
    | "webFetch"
    | "listPermissions"
    | "fileResources"
    | "summarizeFile"
    | "askFiles"
    | "research",
    Feature
  >
> = Object.freeze({
  readFile,
  readFiles,
  listDirectory,
  findFiles,
  searchText,
  fileInfo,
  writeFile,
  editFile,
  moveFile,
  copyFile,
  createDirectory,
  webSearch,
  webFetch,
  listPermissions,
  fileResources,
  summarizeFile,
  askFiles,
  research,
});
