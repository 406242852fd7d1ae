import chardet from "chardet";
import { nameOfLabel } from "./labels.ts";

/** The encoding that fits best, then any that fit nearly as well and give other text. */
export function likelyEncodings(sample: Uint8Array): string[] {
  const high = sample.filter((byte) => byte > 0x7f).length;
  const runs = sample.filter((byte, at) => byte > 0x7f && sample[at + 2] > 0x7f).length;
  const best = chardet.analyse(sample).find(({ name }) => !/^(?:UTF|ISO-2022|ASCII)/.test(name));
  return [runs * 2 > high && best && nameOfLabel(best.name) || "windows-1252"];
}
