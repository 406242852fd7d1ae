export const NAME = "mcp-secure-local";

/** A test keeps this equal to the version in `deno.json`, which cannot be read without permission. */
export const VERSION = "0.1.0";
