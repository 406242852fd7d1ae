/** A second look at the best passages, with their text at hand. */

import { Postings } from "./postings.ts";
import { keywords } from "./words.ts";

const PAIR_GAIN = 0.1;
const NEIGHBOURS = 5;
const SUPPORT_GAIN = 0.5;

/**
 * Gives new scores. A passage gains by having the query's words side by side, and by being like
 * other good passages, since those on one subject share words that the query lacks.
 */
export function rerank(pool: { text: string; score: number }[], query: string[]): number[] {
  const stems = Postings.stems(pool.map(({ text }) => keywords(text)));
  const pairsOf = (words: string[]): Set<string> =>
    new Set(words.slice(1).map((word, at) => `${words[at]} ${word}`));
  const wanted = pairsOf(query);
  const scores = pool.map(({ score }, at) =>
    score * (1 + PAIR_GAIN * Math.log2(1 + pairsOf(stems[at]).intersection(wanted).size))
  );
  const vectors = vectorsOf(stems);
  return scores.map((score, at) => {
    const nearest = vectors.map((other, to) => ({
      likeness: to === at ? 0 : cosine(vectors[at], other),
      score: scores[to],
    })).sort((a, b) => b.likeness - a.likeness).slice(0, NEIGHBOURS);
    const support = nearest.reduce((sum, other) => sum + other.likeness * other.score, 0);
    return score + SUPPORT_GAIN * support;
  });
}

/** Unit vectors of words, in which a word that every passage has counts for little. */
function vectorsOf(stems: string[][]): Map<string, number>[] {
  const counts = stems.map((words) => Map.groupBy(words, (word) => word));
  const spread = Map.groupBy(counts.flatMap((one) => [...one.keys()]), (word) => word);
  return counts.map((one) => {
    const weights = Array.from(one, ([word, { length }]): [string, number] => [
      word,
      (1 + Math.log(length)) * Math.log(1 + stems.length / spread.get(word)!.length),
    ]);
    const norm = Math.hypot(...weights.map(([, weight]) => weight));
    return new Map(weights.map(([word, weight]) => [word, weight / norm]));
  });
}

function cosine(a: Map<string, number>, b: Map<string, number>): number {
  let sum = 0;
  for (const [word, weight] of a) sum += weight * (b.get(word) ?? 0);
  return sum;
}
