/** A decoded picture: rows from the top, with one byte for each channel of each pixel. */
export interface Pixels {
  width: number;
  height: number;
  /** Grey, grey and alpha, RGB or RGBA. */
  channels: 1 | 2 | 3 | 4;
  data: Uint8Array | Uint8ClampedArray;
  /** How to set it upright, as in EXIF: 6 turns it clockwise, 3 over, 8 back. 1 by default. */
  orientation?: number;
}

/** The most pixels that are decoded. Each takes four bytes, and a decoder needs as much again. */
export const MAX_PIXELS = 64_000_000;
