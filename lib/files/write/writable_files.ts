import { quote } from "../../base/failure.ts";
import { explain } from "../../base/system_error.ts";
import { type Files, readableFiles } from "../files.ts";
import { describeReversal } from "../history/describe.ts";
import type { Scope } from "../scope.ts";
import { change, type Changer } from "./change.ts";
import { edit, type EditOptions } from "./edit.ts";
import { copy, createDirectory, move, trash } from "./transfer.ts";
import { lastChangeTo, reverse } from "./undo.ts";
import { write, type WriteOptions } from "./write.ts";

/**
 * The granted folders, for reading and writing. Before each change, what it takes to reverse it is
 * put in the undo history, if the policy keeps one.
 */
export interface WritableFiles extends Files {
  /** What the changes so far have to tell, such as that one was too large to be undone. */
  readonly notes: readonly string[];
  /** Writes text, creating missing folders. The default mode, `create`, refuses an existing file. */
  write(path: string, options: WriteOptions): Promise<void>;
  /** Applies all the edits in order, or none. Resolves to a unified diff. */
  edit(path: string, options: EditOptions): Promise<string>;
  /** Moves a file or a folder to a path that does not exist yet. */
  move(source: string, destination: string): Promise<void>;
  /** Copies a file or a folder to a path that does not exist yet. */
  copy(source: string, destination: string): Promise<void>;
  /** Creates a folder and its parents. Resolves to `false` if it was already there. */
  createDirectory(path: string): Promise<boolean>;
  /** Deletes a file or a folder so that `undo` brings it back. The policy must have `trash`. */
  trash(path: string): Promise<void>;
  /** Reverses the last change to a path, or with `redo` the last undo. Resolves to what it did. */
  undo(path: string, options?: { redo?: boolean }): Promise<string>;
}

/** The `write` capability. */
export function writableFiles(given: Scope): WritableFiles {
  const notes: string[] = [];
  const scope = { ...given, note: (text: string): void => void notes.push(text) };
  const run = <T>(action: string, work: (changer: Changer) => Promise<T>): Promise<T> =>
    change(scope, work).catch((error) => Promise.reject(explain(error, action)));
  const transfer = (verb: string, work: typeof move) => (source: string, destination: string) =>
    run(
      `${verb} ${quote(source)} to ${quote(destination)}`,
      (changer) => work(scope, changer, { source, destination }),
    );
  return Object.assign(
    readableFiles(given),
    {
      notes,
      write: (path, options) =>
        run(`write ${quote(path)}`, (changer) => write(scope, changer, { ...options, path })),
      edit: (path, options) =>
        run(`edit ${quote(path)}`, (changer) => edit(scope, changer, { ...options, path })),
      move: transfer("move", move),
      copy: transfer("copy", copy),
      createDirectory: (path) =>
        run(`create ${quote(path)}`, (changer) => createDirectory(scope, changer, path)),
      trash: (path) => run(`trash ${quote(path)}`, (changer) => trash(scope, changer, path)),
      undo: (path, { redo } = {}) =>
        run(`${redo ? "redo" : "undo"} a change to ${quote(path)}`, async (changer) => {
          const summary = await lastChangeTo(scope, changer.store, { path, redo });
          const record = await reverse(scope, changer, { summary });
          return describeReversal(record, { display: (real) => scope.locator.display(real) });
        }),
    } satisfies Omit<WritableFiles, keyof Files>,
  );
}
