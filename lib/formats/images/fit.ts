import { formatSize } from "../../base/bytes.ts";
import { Failure } from "../../base/failure.ts";
import type { Checkpoint } from "../../base/pace.ts";
import { turns } from "../../base/turns.ts";
import { mediaKind } from "../media.ts";
import { decodeImage, isDecodable } from "./decode.ts";
import { type ImageFacts, inspectImage } from "./inspect.ts";
import { FIT_BYTES, layOut, MAX_SIDE } from "./layout.ts";
import { toPalette } from "./palette.ts";
import type { Pixels } from "./pixels.ts";
import { type Region, resample, type Size, uprightSize } from "./resample.ts";
import { toJpeg } from "./to_jpeg.ts";
import { toPng } from "./to_png.ts";

/** With less than this, a scaled picture would show nothing. */
const LEAST_BYTES = 20_000;
const MAX_PARTS = 8;

export interface FitOptions {
  /** The most bytes in all. `FIT_BYTES` is never exceeded. */
  maxBytes: number;
  /** Chooses among the parts of a long picture, from 1. All of them by default. */
  pick?: (count: number) => number[];
  /** What the note calls it. By default, an image of its type and size. */
  what?: string;
  checkpoint: Checkpoint;
}

export interface Fitted {
  parts: { mimeType: string; bytes: Uint8Array }[];
  /** What it is and what was done to it, as a line to follow the images. */
  note: string;
  /** The numbers of the parts that were wanted and did not fit. */
  rest: number[];
}

type Part = Fitted["parts"][number] & Size;

/** One picture is held at a time, however many calls want one. */
const inTurn = turns(1);

/**
 * Makes an image fit for a model: whole, upright, and within what clients take. One that is so
 * already is given as it is.
 *
 * @throws {Failure} If it is damaged or has too many pixels.
 */
export function fitImage(image: Uint8Array | Pixels, options: FitOptions): Promise<Fitted> {
  const capped = { ...options, maxBytes: Math.min(options.maxBytes, FIT_BYTES) };
  return inTurn(async () => {
    await options.checkpoint();
    return image instanceof Uint8Array
      ? fitFile(image, capped)
      : fitPixels(image, { ...capped, what: options.what ?? "Image" });
  });
}

/**
 * The line to follow an image that is sent as it is.
 *
 * @throws {Failure} If it is damaged.
 */
export function proveWhole(bytes: Uint8Array, checkpoint: Checkpoint): Promise<string> {
  return inTurn(async () => {
    const facts = inspectImage(bytes);
    if (isDecodable(facts)) await decodeImage(bytes, { facts, checkpoint });
    return `[${describe(facts, bytes)}, ${facts.width}×${facts.height} pixels]`;
  });
}

function describe({ isAnimated, mimeType }: ImageFacts, { length }: Uint8Array): string {
  return `${isAnimated ? "Animated image" : "Image"}, ${mimeType}, ${formatSize(length)}`;
}

async function fitFile(bytes: Uint8Array, options: FitOptions): Promise<Fitted> {
  const facts = inspectImage(bytes);
  const { mimeType, width, height, orientation, isAnimated } = facts;
  // Only decoding proves an image whole, and a model's API refuses a bad one on every later turn.
  const pixels = await decodeImage(bytes, { facts, checkpoint: options.checkpoint });
  const { what = describe(facts, bytes) } = options;
  const isSmall = bytes.length <= options.maxBytes && Math.max(width, height) <= MAX_SIDE;
  if (!isSmall || orientation || facts.strays || !mediaKind(mimeType)) {
    if (!pixels) throw new Failure("this version of Deno cannot scale it; raw sends it as it is");
    return fitPixels(pixels, { ...options, what, isAnimated, isPhoto: mimeType === "image/jpeg" });
  }
  options.pick?.(1);
  return { parts: [{ mimeType, bytes }], note: `[${what}, ${width}×${height} pixels]`, rest: [] };
}

async function fitPixels(
  pixels: Pixels,
  options: FitOptions & { what: string; isAnimated?: boolean; isPhoto?: boolean },
): Promise<Fitted> {
  const { maxBytes, what } = options;
  if (maxBytes < LEAST_BYTES) {
    throw new Failure("it is an image that cannot be made small enough; raise limits.mediaBytes", {
      rule: "limits.mediaBytes",
    });
  }
  const size = uprightSize(pixels, pixels.orientation);
  const { regions, scale } = layOut(size);
  const wanted = options.pick?.(regions.length) ?? regions.map((_, at) => at + 1);
  const parts: Part[] = [];
  let room = maxBytes;
  for (const [at, number] of wanted.slice(0, MAX_PARTS).entries()) {
    const share = room / (Math.min(wanted.length, MAX_PARTS) - at);
    const view = { ...options, region: regions[number - 1], scale, maxBytes: share };
    let part = await encode(pixels, view);
    // A part may exceed its share to stay legible. Only the first shrinks, since the rest can wait.
    while (at === 0 && part.bytes.length > room) {
      view.scale *= 0.95 * Math.sqrt(room / part.bytes.length);
      part = await encode(pixels, view);
    }
    if (part.bytes.length > room) break;
    room -= part.bytes.length;
    parts.push(part);
  }

  const shown = wanted.slice(0, parts.length);
  const at = `${parts[0].width}×${parts[0].height}`;
  const which = shown.length < regions.length ? ` (here: ${shown.join(", ")})` : "";
  const edge = size.width < size.height ? "top" : "left";
  const changes = [
    options.isAnimated && "as its first frame",
    (pixels.orientation ?? 1) > 1 && "upright",
    regions.length === 1
      ? `at ${at}`
      : `in ${regions.length} overlapping parts of ${at} from the ${edge}${which}`,
  ].filter(Boolean).join(" ");
  return {
    parts: parts.map(({ mimeType, bytes }) => ({ mimeType, bytes })),
    note: `[${what}, ${size.width}×${size.height} pixels; shown ${changes}]`,
    rest: wanted.slice(parts.length),
  };
}

async function encode(
  pixels: Pixels,
  options: FitOptions & { region: Region; scale: number; isPhoto?: boolean },
): Promise<Part> {
  const flat = await resample(pixels, options);
  const { width, height } = flat;
  const exact = options.isPhoto ? undefined : await toPng(flat, options);
  if (exact) return { width, height, mimeType: "image/png", bytes: exact };
  const jpeg = await toJpeg(flat, options);
  const indexed = jpeg.length > options.maxBytes && await toPalette(flat, options.checkpoint);
  const png = indexed && await toPng(indexed, { ...options, maxBytes: jpeg.length });
  return { width, height, mimeType: png ? "image/png" : "image/jpeg", bytes: png || jpeg };
}
