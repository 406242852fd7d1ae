import type { z } from "zod";
import { describeIssues, NO_JIT } from "../base/zod_issues.ts";
import { invalidParams } from "./jsonrpc.ts";

export function parseParams<T>(schema: z.ZodType<T>, params: unknown): T {
  const parsed = schema.safeParse(params, NO_JIT);
  if (parsed.success) return parsed.data;
  throw invalidParams(`Invalid params: ${describeIssues(parsed.error)}`);
}
