/** The styles and lists of a DOCX file (ECMA-376 part 1, sections 17.7 and 17.9). */

import { Counter, type Level, MAX_LEVEL } from "../markup/numbering.ts";
import { child, type Element, find, prefixed, whole } from "../xml.ts";
import {
  DEFAULT_SIZE,
  type Formatting,
  type List,
  offsetScript,
  resolveStyles,
  type Style,
} from "../flow/formatting.ts";

export interface Definitions {
  /** The style of paragraphs that name none has the id "". */
  styles: Map<string, Formatting>;
  lists: Map<number, List>;
  /** The size of text whose styles give none. */
  size: number;
}

const SCRIPTS: Record<string, Formatting["script"]> = {
  superscript: "raised",
  subscript: "lowered",
  baseline: "level",
};

/** The `w:val` of the element at the end of a path. */
export function valueOf(element: Element | undefined, ...path: string[]): string | undefined {
  return prefixed(child(element, ...path), "val");
}

/** Whether a switch is on, if it is there. */
export function isOn(element: Element | undefined): boolean | undefined {
  return element && !/^(0|false|off)$/.test(valueOf(element) ?? "");
}

export function runFormatting(properties: Element | undefined): Formatting {
  const own: Formatting = {};
  for (const each of properties?.children ?? []) {
    const { name } = each;
    if (name === "strike" || name === "dstrike") own.struck ||= isOn(each);
    else if (name === "vanish") own.hidden = isOn(each);
    else if (name === "rFonts") own.font = prefixed(each, "ascii") ?? prefixed(each, "hAnsi");
    else if (name === "position") {
      own.offset = parseInt(valueOf(each) ?? "") || 0;
      own.script ??= offsetScript(own.offset);
    } else if (name === "sz") own.size = whole(valueOf(each));
    else if (name === "vertAlign") own.script = SCRIPTS[valueOf(each) ?? ""];
    else if (name === "del" || name === "moveFrom") own.deleted = true;
  }
  return own;
}

export function paragraphFormatting(properties: Element | undefined): Formatting {
  return {
    isDropCap: /^(drop|margin)$/.test(prefixed(child(properties, "framePr"), "dropCap") ?? ""),
    outline: whole(valueOf(properties, "outlineLvl"), 9),
    list: whole(valueOf(properties, "numPr", "numId")),
    depth: whole(valueOf(properties, "numPr", "ilvl"), MAX_LEVEL),
  };
}

export function readDefinitions(stylesPart?: Element, numbering?: Element): Definitions {
  // A style that is tied to a level of a list need not say which.
  const depths = new Map(
    find(numbering, "lvl").map((level) => [
      valueOf(level, "pStyle"),
      depthOf(level),
    ]),
  );
  const stored = new Map<string, Style<string>>();
  for (const element of find(stylesPart, "style")) {
    const id = prefixed(element, "styleId") ?? "";
    const own = {
      ...runFormatting(child(element, "rPr")),
      ...paragraphFormatting(child(element, "pPr")),
    };
    if (own.list) own.depth ??= depths.get(id);
    // Ids are translated, but the names of built-in styles are always English.
    const style = {
      name: valueOf(element, "name") ?? "",
      basedOn: valueOf(element, "basedOn"),
      own,
    };
    stored.set(id, style);
    const isDefault = /^(1|true|on)$/.test(prefixed(element, "default") ?? "");
    if (isDefault && prefixed(element, "type") === "paragraph") stored.set("", style);
  }
  const { size = DEFAULT_SIZE } = runFormatting(child(find(stylesPart, "rPrDefault")[0], "rPr"));
  return { styles: resolveStyles(stored), lists: readLists(numbering), size };
}

function readLists(root: Element | undefined): Map<number, List> {
  const definitions = new Map<string | undefined, Omit<List, "restarts">>();
  const elements = find(root, "abstractNum");
  for (const element of elements) {
    const levels: Level[] = [];
    for (const level of find(element, "lvl")) levels[depthOf(level)] = levelOf(level);
    const definition = { levels, counter: new Counter() };
    definitions.set(prefixed(element, "abstractNumId"), definition);
    if (child(element, "styleLink")) {
      definitions.set(`style ${valueOf(element, "styleLink")}`, definition);
    }
  }
  for (const element of elements) {
    const linked = definitions.get(`style ${valueOf(element, "numStyleLink")}`);
    if (linked) definitions.set(prefixed(element, "abstractNumId"), linked);
  }

  const lists = new Map<number, List>();
  for (const element of find(root, "num")) {
    const definition = definitions.get(valueOf(element, "abstractNumId"));
    if (!definition) continue;
    const levels = [...definition.levels];
    const restarts = new Set<number>();
    for (const override of find(element, "lvlOverride")) {
      const depth = depthOf(override);
      const replacement = child(override, "lvl");
      const level = levels[depth] = replacement ? levelOf(replacement) : levels[depth];
      const start = whole(valueOf(override, "startOverride"));
      if (!level || start === undefined) continue;
      levels[depth] = { ...level, start };
      restarts.add(depth);
    }
    lists.set(Number(prefixed(element, "numId")), { ...definition, levels, restarts });
  }
  return lists;
}

function levelOf(element: Element): Level {
  const template = valueOf(element, "lvlText");
  return {
    format: valueOf(find(element, "numFmt")[0]) ?? "decimal",
    template: template ?? `%${depthOf(element) + 1}.`,
    font: runFormatting(child(element, "rPr")).font,
    // Word leaves out a start of 0. A level without even a template is not Word's.
    start: whole(valueOf(element, "start")) ?? (template === undefined ? 1 : 0),
    legal: isOn(child(element, "isLgl")),
    restartAbove: whole(valueOf(element, "lvlRestart")),
  };
}

function depthOf(level: Element): number {
  return whole(prefixed(level, "ilvl"), MAX_LEVEL) ?? 0;
}
