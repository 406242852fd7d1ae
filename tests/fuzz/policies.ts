/** Fuzzes the policy loader. A policy is only loaded, and no server is started with it. */

import { resolvePolicy } from "../../lib/policy/resolve.ts";
import { PolicyError, readPolicyFile } from "../../mod.ts";
import { bytes, utf16le } from "../support/samples.ts";
import { policySettings, tree } from "./samples.ts";

/** Each file must load or get a `PolicyError`. Returns how many loaded. */
export function fuzzPolicies(scene, mutator, count) {
  scene.folder(tree());
  scene.file("token", "a-token-that-is-long-enough");
  let loaded = 0;
  for (let at = 0; at < count; at++) {
    const settings = mutator.oneIn(4) ? policySettings() : mutator.mutate(policySettings());
    const text = `// A comment\r\n${JSON.stringify(settings, null, mutator.below(3))}`;
    const saved = mutator.oneIn(5) ? utf16le(`\ufeff${text}`) : bytes(text);
    const path = scene.file("policy.jsonc", mutator.oneIn(2) ? mutator.damage(saved) : saved);
    try {
      resolvePolicy(readPolicyFile(path));
      loaded++;
    } catch (cause) {
      if (cause instanceof PolicyError) continue;
      throw new Error(`The loader crashed on ${scene.read("policy.jsonc")}`, { cause });
    }
  }
  return loaded;
}
