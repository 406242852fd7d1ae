/** What a file holds beyond the text that is searched. */

import type { DocumentKind } from "../../formats/documents/table.ts";

export type Unseen = "headers" | "source" | "encoded mail";

export const UNSEEN_IN: Partial<Record<DocumentKind, Unseen>> = {
  eml: "headers",
  msg: "headers",
  rtf: "source",
  notebook: "source",
};

/** How much of a text `unseenInText` looks at. */
export const HEAD_BYTES = 160;

/** An mbox, or one mail as a Maildir or Apple Mail keeps it. They often have no extension. */
const MAIL =
  /^(?:From \S+ .*\r?\n[\w-]+:|(?:\d+ *\n)?(?:Return-Path|Received|Delivered-To|MIME-Version): )/i;

const decoder = new TextDecoder();

export function unseenInText(start: Uint8Array): Unseen[] | undefined {
  return MAIL.test(decoder.decode(start.subarray(0, HEAD_BYTES))) ? ["encoded mail"] : undefined;
}
