/** The elements of XHTML that stand in a line as a whole: pictures, equations and controls. */

import { checkBox, objectMark } from "../markup/marks.ts";
import { mathMl } from "../markup/mathml.ts";
import { child, type Element, find, prefixed, textOf } from "../xml.ts";

/** What stands in the text for an element, unless its children do. */
export function inlineObject(element: Element): string | undefined {
  const { name, attributes } = element;
  switch (name) {
    case "img":
      return objectMark("Picture", attributes.alt, attributes.title);
    case "svg": {
      const details = [child(element, "title"), child(element, "desc"), ...find(element, "text")];
      return objectMark("Picture", ...details.map(textOf));
    }
    case "math":
      return mathMl(element);
    case "audio":
    case "video":
      return objectMark(name === "audio" ? "Sound" : "Video", attributes.title);
    case "object":
    case "embed":
    case "iframe":
    case "canvas": {
      // What is inside is meant for readers that cannot show the object.
      const hasFallback = textOf(element).trim() !== "" || find(element, "img").length > 0;
      return hasFallback ? undefined : objectMark("Embedded object", attributes.title);
    }
    case "input":
      if (/^(checkbox|radio)$/.test(attributes.type)) return checkBox("checked" in attributes);
      return attributes.type === "hidden" ? "" : attributes.value ?? "";
    default: {
      // The number of a printed page would otherwise read as part of the sentence.
      const page = hasRole(element, "pagebreak") && textOf(element).trim();
      return page && page.length < 16 ? objectMark("Printed page", page) : undefined;
    }
  }
}

/** Whether EPUB's or ARIA's vocabulary gives an element a role. */
export function hasRole(element: Element, role: string): boolean {
  return element.attributes.role === `doc-${role}` ||
    (prefixed(element, "type")?.split(" ").includes(role) ?? false);
}
