import type { z } from "zod";

/** The parts of JSON Schema that the server itself looks at. */
export interface JsonSchema {
  type?: string | string[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema;
  enum?: unknown[];
  minimum?: number;
  minLength?: number;
  description?: string;
  [keyword: string]: unknown;
}

/** The JSON Schema of an object, without the noise that costs tokens or that model APIs reject. */
export function jsonSchemaOf(schema: z.ZodObject, io: "input" | "output"): JsonSchema {
  const { $schema, ...json } = schema.toJSONSchema({
    io,
    override({ jsonSchema }): void {
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
  // The dialect is the protocol's default, so it is named only where the author named it.
  return (schema.meta()?.$schema ? { $schema, ...json } : json) as JsonSchema;
}
