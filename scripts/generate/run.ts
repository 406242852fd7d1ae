/** Rewrites what is derived from the source: `deno task generate`. A test fails if it is out of date. */

import { join } from "node:path";
import { DENIED, HARMLESS, READ_ONLY } from "../../lib/policy/builtin_rules.ts";
import { policySchema } from "../../lib/policy/schema.ts";
import { deno, PROJECT } from "../command.ts";
import { assemble } from "./assembly.ts";
import { optionTable, policyTable, toolSections } from "./reference.ts";

/** The current text of each generated file, by its path in the project. */
export async function generate(): Promise<Record<string, string>> {
  const schema = { title: "mcp-secure-local policy", ...policySchema().toJSONSchema() };
  const globs = (list: readonly string[]): string => list.map((glob) => `\`${glob}\``).join(" ");
  return {
    "policy.schema.json": await format(JSON.stringify(schema, null, 2), "json"),
    "lib/files/search/runs_code.ts": await assemble(join(PROJECT, "lib/files/search/runs.wat")),
    "docs/tools.md": await fill("docs/tools.md", { tools: toolSections() }),
    "docs/policy.md": await fill("docs/policy.md", {
      options: optionTable(),
      keys: policyTable(),
      denied: globs(DENIED),
      harmless: globs(HARMLESS),
      "read-only": globs(READ_ONLY),
    }),
  };
}

/** A page in which each `<!-- generated NAME -->` part is replaced. */
function fill(page: string, parts: Record<string, string>): Promise<string> {
  const text = Deno.readTextFileSync(join(PROJECT, page)).replace(
    /(<!-- generated ([\w-]+) -->).*?(<!-- end -->)/gs,
    (_, start, name, end) => [start, parts[name], end].join("\n\n"),
  );
  return format(text, "md");
}

async function format(text: string, extension: string): Promise<string> {
  const file = await Deno.makeTempFile({ suffix: `.${extension}` });
  try {
    await Deno.writeTextFile(file, text);
    await deno(["fmt", "--quiet", "--line-width=100", "--prose-wrap=preserve", file]);
    return await Deno.readTextFile(file);
  } finally {
    await Deno.remove(file);
  }
}

if (import.meta.main) {
  for (const [path, text] of Object.entries(await generate())) {
    await Deno.writeTextFile(join(PROJECT, path), text);
  }
}
