/** The reference tables of the docs, as Markdown. */

import type { Flag } from "../../lib/cli/flags.ts";
import { OPTIONS } from "../../lib/cli/options.ts";
import { policySchema } from "../../lib/policy/schema.ts";
import { definitionOf } from "../../lib/protocol/definition.ts";
import type { JsonSchema } from "../../lib/protocol/json_schema.ts";
import { contractOf } from "../../lib/protocol/zod_contract.ts";
import { builtins } from "../../tools/mod.ts";

export function toolSections(): string {
  return Object.values(builtins).filter(({ kind }) => kind === "tool").map((tool) => {
    const definition = definitionOf(tool);
    const rows = members(contractOf(definition).schemas().input).map((
      { name, schema, required },
    ) => [
      `\`${name}\`${required ? "" : " (optional)"}`,
      typeOf(schema),
      prose(schema.description),
    ]);
    return [
      `### ${tool.name}`,
      `${prose(definition.about.description as string)} Needs: ${
        tool.needs.join(", ") || "nothing"
      }.`,
      ...rows.length > 0 ? [table(["Argument", "Type", "Meaning"], rows)] : [],
    ].join("\n\n");
  }).join("\n\n");
}

export function policyTable(): string {
  const rows = members(policySchema().toJSONSchema() as JsonSchema)
    .filter(({ schema }) => !schema.properties)
    .map(({ name, schema }) => [`\`${name}\``, typeOf(schema), prose(schema.description)]);
  return table(["Key", "Type", "Meaning"], rows);
}

export function optionTable(): string {
  const rows = Object.entries<Flag>(OPTIONS).map(([name, { value, repeats, help }]) => [
    `\`--${name}${value ? ` ${value}` : ""}\``,
    `${prose(help)}${repeats ? ". Repeatable" : ""}`,
  ]);
  return table(["Option", "Meaning"], rows);
}

interface Member {
  name: string;
  schema: JsonSchema;
  required: boolean;
}

/** The members of an object and of the objects inside it, under names such as `a.b[].c`. */
function members({ properties = {}, required = [] }: JsonSchema, prefix = ""): Member[] {
  return Object.entries(properties).flatMap(([key, schema]) => [
    { name: prefix + key, schema, required: required.includes(key) },
    ...members(schema.items ?? schema, `${prefix}${key}${schema.items ? "[]" : ""}.`),
  ]);
}

function typeOf({ type, items, enum: choices, minimum, maximum }: JsonSchema): string {
  if (choices) return choices.map((choice) => `\`${choice}\``).join(", ");
  if (items) return `list of ${typeOf(items)}s`;
  if (minimum === undefined) return String(type);
  const isBounded = maximum !== undefined && maximum !== Number.MAX_SAFE_INTEGER;
  return `${type} from ${minimum}${isBounded ? ` to ${maximum}` : ""}`;
}

/** A glob's stars would otherwise turn into emphasis. */
function prose(text = ""): string {
  return text.replace(/\S*\*(?:\S*[^\s,.;])?/g, "`$&`");
}

function table(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => "-"), ...rows].map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}
