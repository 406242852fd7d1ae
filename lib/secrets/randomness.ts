/** Tells what a generator made from what a person typed. Entropy cannot: short words have plenty. */

/** Each letter, then those that commonly follow it in English and in identifiers. */
const FOLLOWERS = "abcdfgiklmnprstuvwxy baeijlorsuy caehiklorstuy daeilorsuy " +
  "eabcdfgilmnpqrstuvwxy faeilortuy gaehilnorsu haeimortu iabcdefglmnoprstvxz jaeosu keins " +
  "ladefiostuy mabeilopsu nacdefgiklostuvy oabcdfgiklmnprstuvw paehilorstu qu " +
  "racdefgiklmnorstuvy sacehiklmoptuwy tacehiloprsuy uabcdefgilmnprst vaeio waehinors xaceipt " +
  "yeimnopst zaei";

/** Enough to judge by, and a bound on the work for each cue. */
const SAMPLE_CHARS = 96;

let pairs: Set<string> | undefined;

function isUsualPair(pair: string): boolean {
  pairs ??= new Set(
    FOLLOWERS.split(" ").flatMap(([first, ...rest]) => rest.map((next) => first + next)),
  );
  return pairs.has(pair.toLowerCase());
}

function classOf(character: string): "lower" | "upper" | "digit" | "joint" | "sign" {
  if (character >= "a" && character <= "z") return "lower";
  if (character >= "A" && character <= "Z") return "upper";
  if (character >= "0" && character <= "9") return "digit";
  return "_-./:=\\".includes(character) ? "joint" : "sign";
}

/** How many steps from one character to the next are unlike those in words and numbers. */
function surprises(text: string): number {
  let count = 0;
  for (let at = 1; at < text.length; at++) {
    const [from, to] = [classOf(text[at - 1]), classOf(text[at])];
    // An alphabet steps by one, and a filler not at all.
    const step = text.charCodeAt(at) - text.charCodeAt(at - 1);
    if (from === "joint" || to === "joint" || step === 0 || step === 1) continue;
    if (from === "sign" || to === "sign") count += 0.75;
    else if (from === "digit" || to === "digit") count += from === to ? 0 : 1;
    else if (from === "lower" && to === "upper") count += startsWord(text, at) ? 0.25 : 1;
    else if (!isUsualPair(text[at - 1] + text[at])) count += 1;
    else if (from !== to && at > 1 && classOf(text[at - 2]) === "upper") count += 0.5;
  }
  return count;
}

/** As in camel case. */
function startsWord(text: string, at: number): boolean {
  const next = text.slice(at + 1, at + 3);
  return /^[a-z]{2}/.test(next) && isUsualPair(text[at] + next[0]) && isUsualPair(next);
}

/** Hexadecimal has too few letters to surprise reliably. */
export function isHex(text: string): boolean {
  return /^(?=.*\d)(?=.*[a-f])[\da-f][\da-f-]{15,}$/i.test(text.slice(0, SAMPLE_CHARS));
}

/** Whether there is good evidence of a generator. A random letter or digit surprises 2 times in 3. */
export function looksRandom(text: string): boolean {
  const sample = text.slice(0, SAMPLE_CHARS);
  if (new Set(sample).size < Math.min(7, sample.length / 2)) return false;
  if (isHex(sample)) return true;
  return surprises(sample) >= Math.min(2 + sample.length / 5, 1 + sample.length * 0.4);
}

/** Whether there is good evidence of a person: a phrase, an identifier or a row of `x`. */
export function looksTyped(text: string): boolean {
  const sample = text.slice(0, SAMPLE_CHARS);
  if (/^[\d_.-]*x{4}[x\d_.-]*$/i.test(sample)) return true;
  const letters = sample.replace(/[^a-z]/gi, "");
  return letters.length > sample.length * 0.6 && new Set(letters).size > 6 &&
    surprises(sample) < sample.length / 5;
}
