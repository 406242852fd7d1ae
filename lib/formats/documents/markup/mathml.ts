/** Equations of OpenDocument and EPUB. */

import { type Element, TEXT, textOf } from "../xml.ts";
import { accented, equation, escaped, fraction, matrix, operator, root, scripts } from "./tex.ts";

export function mathMl(element: Element): string {
  return equation(tex(element));
}

function operands(element: Element): Element[] {
  return element.children.filter(({ name }) => name !== TEXT);
}

function tex(element: Element): string {
  const { name, attributes } = element;
  if (/^(annotation(-xml)?|mphantom)$/.test(name)) return "";
  if (name === "mspace") return " ";
  if (name === "mtable") return matrix(operands(element).map((row) => operands(row).map(tex)));
  if (/^m(i|n|o|s|text)$/.test(name)) {
    const text = textOf(element).replace(/\s+/g, " ");
    if (name === "mtext") return text.trim() ? `\\text{${escaped(text)}}` : " ";
    // A name such as "sin" must not run into its argument.
    return /^[a-z]{2,}$/i.test(text) ? `\\operatorname{${text}}` : operator(text.trim());
  }
  const parts = operands(element).map(tex);
  const [first = "", second = "", third = ""] = parts;
  switch (name) {
    case "mfrac":
      return fraction(first, second, parseFloat(attributes.linethickness) !== 0);
    case "msqrt":
      return root(parts.join(""));
    case "mroot":
      return root(first, second);
    case "msub":
    case "munder":
      return scripts(first, { below: second });
    case "msup":
      return scripts(first, { above: second });
    case "mover":
      return accented(first, textOf(operands(element)[1]).trim()) ??
        scripts(first, { above: second });
    case "msubsup":
    case "munderover":
      return scripts(first, { below: second, above: third });
    case "mmultiscripts": {
      const before = operands(element).findIndex(({ name }) => name === "mprescripts");
      const pair = (at: number): { below?: string; above?: string } =>
        at === before ? {} : { below: parts[at], above: parts[at + 1] };
      return (before < 0 ? "" : scripts("", pair(before + 1))) + scripts(first, pair(1));
    }
    case "mfenced":
      return escaped(attributes.open ?? "(") + parts.join(attributes.separators?.[0] ?? ",") +
        escaped(attributes.close ?? ")");
    case "menclose":
      return `\\${/strike/.test(attributes.notation ?? "") ? "cancel" : "boxed"}{${
        parts.join("")
      }}`;
    default:
      return parts.length > 0 ? parts.join("") : escaped(textOf(element).trim());
  }
}
