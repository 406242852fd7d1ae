import { z } from "zod";
import { invalidParams } from "./jsonrpc.ts";

/** Defers building a schema until its method is first used, which keeps start-up short. */
export function once<T>(build: () => T): () => T {
  let value: T | undefined;
  return () => value ??= build();
}

/** The first few problems that zod found, on one line. */
export function describeIssues(error: z.ZodError): string {
  return error.issues.slice(0, 5).map(({ path, message }) => {
    const place = path.length > 0 ? `${z.core.toDotPath(path)}: ` : "";
    return `${place}${message}`.slice(0, 300);
  }).join("; ");
}

export function parseParams<T>(schema: z.ZodType<T>, params: unknown): T {
  const parsed = schema.safeParse(params);
  if (parsed.success) return parsed.data;
  throw invalidParams(`Invalid params: ${describeIssues(parsed.error)}`);
}
