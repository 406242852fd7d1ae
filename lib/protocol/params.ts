import type { z } from "zod";
import { describeIssues, NO_JIT } from "../base/zod_issues.ts";
import { invalidParams } from "./jsonrpc.ts";
import { plainWords } from "./plain_words.ts";

const OPTIONS = { ...NO_JIT, error: plainWords };

export function parseParams<T>(schema: z.ZodType<T>, params: unknown): T {
  const parsed = schema.safeParse(params, OPTIONS);
  if (parsed.success) return parsed.data;
  throw invalidParams(`Invalid params: ${describeIssues(parsed.error)}`);
}
