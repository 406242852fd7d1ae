/** `deno doc` takes an npm package's types for private ones, so the public API names them here. */

import type { z } from "zod";

/** @internal */
export type ZodObject = z.ZodObject;

/** @internal */
export type InputOf<T> = z.input<T>;

/** @internal */
export type OutputOf<T> = z.output<T>;
