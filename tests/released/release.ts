import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import { PROJECT } from "../support/scene.ts";

export const RELEASE = join(PROJECT, "tests/fixtures/released");

export const releasedJson = (name) => JSON.parse(Deno.readTextFileSync(join(RELEASE, name)));

/** Fails unless today's JSON Schema accepts all that the released one did. */
export function assertAccepts(now, then, place) {
  assert(now, `${place} is gone`);
  if (now.anyOf && !then.anyOf) now = now.anyOf.find(({ type }) => type === then.type) ?? {};
  assert([now.type].flat().includes(then.type), `${place} has another type`);
  const missing = (some = [], all = []) => some.filter((one) => !all.includes(one));
  assertEquals(missing(now.required, then.required), [], `${place} requires more`);
  const [valuesNow, valuesThen] = [now, then].map((one) => one.enum ?? (one.const && [one.const]));
  if (valuesNow) {
    assertEquals(missing(valuesThen ?? ["any"], valuesNow), [], `${place} takes fewer values`);
  }
  for (const bound of ["minimum", "minLength", "minItems"]) {
    assert(
      (now[bound] ?? -Infinity) <= (then[bound] ?? -Infinity),
      `${place} has a higher ${bound}`,
    );
  }
  for (const bound of ["maximum", "maxLength", "maxItems"]) {
    assert((now[bound] ?? Infinity) >= (then[bound] ?? Infinity), `${place} has a lower ${bound}`);
  }
  if (then.items) assertAccepts(now.items, then.items, `${place}[]`);
  for (const [key, schema] of Object.entries(then.properties ?? {})) {
    assertAccepts(now.properties?.[key], schema, `${place}.${key}`);
  }
}
