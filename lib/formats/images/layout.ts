import type { Region, Size } from "./resample.ts";

/** For all the images of a result. In Base64 that is under the 1 MB that Claude Desktop takes. */
export const FIT_BYTES = 700_000;
/** The longest side that every model takes, however many images a conversation has. */
export const MAX_SIDE = 2000;

/** A picture that is longer than this many times its breadth would be illegible in one piece. */
const MAX_ASPECT = 2.5;
/** Parts share one result, so they are narrower than a lone picture may be. */
const PART_BREADTH = 1600;
/** A line of print that a cut passes through is whole on one side of it. */
const OVERLAP = 40;

/** The parts in which a picture is shown, from the top or the left, and the scale of them all. */
export function layOut({ width, height }: Size): { regions: Region[]; scale: number } {
  const [breadth, length] = [Math.min(width, height), Math.max(width, height)];
  if (length <= MAX_SIDE || length <= breadth * MAX_ASPECT) {
    return { regions: [{ left: 0, top: 0, width, height }], scale: Math.min(1, MAX_SIDE / length) };
  }
  const scale = Math.min(1, PART_BREADTH / breadth);
  const [most, overlap] = [Math.floor(MAX_SIDE / scale), Math.floor(OVERLAP / scale)];
  const count = Math.ceil((length - overlap) / (most - overlap));
  const each = Math.ceil((length - overlap) / count) + overlap;
  const regions = Array.from({ length: count }, (_, at) => {
    const start = Math.round(at * (length - each) / (count - 1));
    return width < height
      ? { left: 0, top: start, width, height: each }
      : { left: start, top: 0, width: each, height };
  });
  return { regions, scale };
}
