import { builtins, defineTool, type Feature } from "@mcp-secure-local/server";
import { z } from "zod";

const openTasks = defineTool({
  name: "open_tasks",
  description: "List the unchecked boxes in the Markdown notes.",
  input: z.object({ path: z.string().default(".") }),
  needs: ["read"],
  annotations: { readOnlyHint: true },
  async run({ path }, { files }) {
    const tasks: string[] = [];
    for await (const step of files.search(path, { pattern: "- [ ]", glob: "*.md" })) {
      tasks.push(...step.lines.map(({ text }) => `${step.path}: ${text}`));
    }
    return tasks.join("\n") || "Nothing is open.";
  },
});

export const features: Feature[] = [openTasks, builtins.readFile, builtins.listDirectory];
