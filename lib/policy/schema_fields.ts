import { z } from "zod";
import { parseHostPattern } from "./hosts.ts";

export function text(description: string): z.ZodOptional<z.ZodString> {
  return z.string().min(1).optional().describe(description);
}

export function flag(description: string): z.ZodOptional<z.ZodBoolean> {
  return z.boolean().optional().describe(description);
}

export function count(description: string, min: number): z.ZodOptional<z.ZodInt> {
  return z.int().min(min).optional().describe(description);
}

export function list(
  description: string,
  item: z.ZodString = z.string().min(1),
): z.ZodOptional<z.ZodArray<z.ZodString>> {
  return z.array(item).optional().describe(description);
}

/** A string that `parse` accepts. */
export function parsed(parse: (value: string) => unknown, expected: string): z.ZodString {
  return z.string().refine((value) => Boolean(parse(value)), `expected ${expected}`);
}

export function webUrl(example: string): z.ZodString {
  return parsed(
    (url) => /^https?:\/\//i.test(url) && URL.canParse(url),
    `a URL such as ${example}`,
  );
}

export function hostPattern(): z.ZodString {
  return parsed(parseHostPattern, "HOST, HOST:PORT, *.example.com or *, with no scheme or path");
}
