import type { Feature } from "../lib/protocol/definition.ts";
import { copyFile } from "./copy_file.ts";
import { createDirectory } from "./create_directory.ts";
import { editFile } from "./edit_file.ts";
import { fileInfo } from "./file_info.ts";
import { fileResources } from "./file_resources.ts";
import { findFiles } from "./find_files.ts";
import { findPassages } from "./find_passages.ts";
import { listDirectory } from "./list_directory.ts";
import { listPermissions } from "./list_permissions.ts";
import { moveFile } from "./move_file.ts";
import { askFiles, research, summarizeFile } from "./prompts.ts";
import { readFile } from "./read_file.ts";
import { readFiles } from "./read_files.ts";
import { searchText } from "./search_text.ts";
import { trashFile } from "./trash_file.ts";
import { undoChange } from "./undo_change.ts";
import { webFetch } from "./web_fetch.ts";
import { webSearch } from "./web_search.ts";
import { writeFile } from "./write_file.ts";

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
    | "findPassages"
    | "searchText"
    | "fileInfo"
    | "writeFile"
    | "editFile"
    | "moveFile"
    | "copyFile"
    | "createDirectory"
    | "trashFile"
    | "undoChange"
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
  findPassages,
  searchText,
  fileInfo,
  writeFile,
  editFile,
  moveFile,
  copyFile,
  createDirectory,
  trashFile,
  undoChange,
  webSearch,
  webFetch,
  listPermissions,
  fileResources,
  summarizeFile,
  askFiles,
  research,
});
