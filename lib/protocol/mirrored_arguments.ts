import { isObject } from "../base/json.ts";

/** An argument that HTTP clients repeat in the header `Mcp-Param-NAME`. */
export interface Mirror {
  name: string;
  path: string[];
}

/** Finds the `x-mcp-header` marks in an input schema. Throws for one that clients must reject. */
export function mirroredArguments(schema: unknown): Mirror[] {
  const mirrors: Mirror[] = [];

  /** `path` is absent once the way has led through anything but `properties`. */
  function visit(node: unknown, path: string[] | undefined): void {
    if (typeof node !== "object" || node === null) return;
    for (const [keyword, value] of Object.entries(node)) {
      if (keyword === "properties" && isObject(value)) {
        for (const [key, child] of Object.entries(value)) visit(child, path && [...path, key]);
      } else if (keyword !== "x-mcp-header") visit(value, undefined);
      else if (
        path?.length && typeof value === "string" && /^[\w!#$%&'*+.^`|~-]+$/.test(value) &&
        "type" in node && /^(?:string|integer|boolean)$/.test(String(node.type)) &&
        !mirrors.some(({ name }) => name.toLowerCase() === value.toLowerCase())
      ) mirrors.push({ name: value, path });
      else {
        throw new TypeError(
          `Cannot use the x-mcp-header "${value}": it must be a unique header name, on a string, ` +
            "integer or boolean property outside any list or union",
        );
      }
    }
  }

  visit(schema, []);
  return mirrors;
}
