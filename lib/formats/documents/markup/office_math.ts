/** Equations of Word and PowerPoint (ECMA-376 part 1, section 22.1). */

import { child, type Element, find, isTrue, prefixed } from "../xml.ts";
import { accented, equation, escaped, fraction, matrix, operator, root, scripts } from "./tex.ts";

export function officeMath(element: Element): string {
  return equation(tex(element));
}

function tex(element: Element | undefined): string {
  if (!element || /Pr$|^(del|moveFrom)$/.test(element.name)) return "";
  const { name, children } = element;
  const part = (name: string): string => tex(child(element, name));
  const setting = (key: string): string | undefined =>
    prefixed(child(element, `${name}Pr`, key), "val");
  switch (name) {
    case "t":
      return escaped(element.text);
    case "f":
      return fraction(part("num"), part("den"), setting("type") !== "noBar");
    case "sSub":
    case "sSup":
    case "sSubSup":
      return scripts(part("e"), { below: part("sub"), above: part("sup") });
    case "sPre":
      return scripts("", { below: part("sub"), above: part("sup") }) + part("e");
    case "limLow":
      return scripts(part("e"), { below: part("lim") });
    case "limUpp":
      return scripts(part("e"), { above: part("lim") });
    case "rad":
      return root(part("e"), part("deg"));
    case "nary": {
      const limits = { below: part("sub"), above: part("sup") };
      return `${scripts(operator(setting("chr") ?? "∫"), limits)}{${part("e")}}`;
    }
    case "d":
      return escaped(setting("begChr") ?? "(") +
        find(element, "e").map(tex).join(setting("sepChr")?.slice(0, 2) ?? "|") +
        escaped(setting("endChr") ?? ")");
    case "func":
      return `${part("fName").replace(/^[a-z]{2,}/, "\\$&")}{${part("e")}}`;
    case "acc":
    case "groupChr": {
      const base = part("e");
      const sign = setting("chr") ?? (name === "acc" ? "^" : "⏟");
      if (sign === "⏟") return `\\underbrace{${base}}`;
      return accented(base, sign) ?? `\\overset{${escaped(sign)}}{${base}}`;
    }
    case "bar":
      return `\\${setting("pos") === "top" ? "over" : "under"}line{${part("e")}}`;
    case "borderBox": {
      const struck = ["strikeH", "strikeBLTR", "strikeTLBR"].some((key) => {
        const value = setting(key);
        return value === "on" || isTrue(value);
      });
      return `\\${struck ? "cancel" : "boxed"}{${part("e")}}`;
    }
    case "m":
      return matrix(find(element, "mr").map((row) => find(row, "e").map(tex)));
    case "eqArr":
      return matrix(find(element, "e").map((row) => [tex(row)]));
    default:
      return children.map(tex).join("");
  }
}
