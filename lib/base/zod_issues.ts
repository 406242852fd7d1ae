import type { z } from "zod";

/** zod compiles a parser on first use, which costs more at launch than it ever saves here. */
export const NO_JIT = { jitless: true } as const;

/** A path of keys as it would be written in code: `edits[0].old_text`. */
export function dotPath(path: readonly PropertyKey[]): string {
  return path.map((key) => typeof key === "number" ? `[${key}]` : `.${String(key)}`).join("")
    .replace(/^\./, "");
}

/** The first few problems that zod found, on one line. */
export function describeIssues(error: z.ZodError): string {
  return error.issues.slice(0, 5).map(({ path, message }) => {
    const place = path.length > 0 ? `${dotPath(path)}: ` : "";
    return `${place}${message}`.slice(0, 300);
  }).join("; ");
}
