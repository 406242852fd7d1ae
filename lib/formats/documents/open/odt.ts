/** OpenDocument text, shown as Word documents are. */

import type { Budget } from "../budget.ts";
import type { Reader } from "../reader.ts";
import { child, find, prefixed } from "../xml.ts";
import { OpenPackage } from "./package.ts";

export const reader: Reader = {
  async blocks(bytes: Uint8Array, budget: Budget): Promise<string[]> {
    const file = await OpenPackage.open(bytes, budget);
    const blocks: string[] = [];
    await file.read(["text"], (element, text) => text.render(element, blocks));

    const margins = file.textOf(file.common);
    for (const page of find(child(file.common, "master-styles"), "master-page")) {
      for (const element of page.children) {
        const kind = /^(header|footer)/.exec(element.name)?.[1] as "header" | "footer" | undefined;
        if (!kind || prefixed(element, "display") === "false") continue;
        file.notes.addMargin(kind, await margins.contents(element));
      }
    }
    return file.notes.around(blocks);
  },
};
