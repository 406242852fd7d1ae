/** A Huffman code for byte-sized symbols, as a JPEG file states it. */
export interface Code {
  /** The bits and their number, by symbol. */
  bits: Uint16Array;
  lengths: Uint8Array;
  /** How many codes there are of each length from 1 to 16, and then the symbols in order. */
  table: number[];
}

const MAX_LENGTH = 16;
/** JPEG reserves the code that is all ones, so a symbol that never occurs takes it. */
const RESERVED = 256;

/** The shortest code for symbols that occur as often as `counts` says. */
export function huffmanCode(counts: Uint32Array): Code {
  let depths = depthsFor(counts, 1);
  // Raising the rarest counts flattens the tree, at next to no cost.
  for (let least = 2; Math.max(...depths) > MAX_LENGTH; least *= 2) {
    depths = depthsFor(counts, least);
  }
  const code: Code = {
    bits: new Uint16Array(256),
    lengths: depths.subarray(0, 256),
    table: Array(MAX_LENGTH).fill(0),
  };
  for (let length = 1, next = 0; length <= MAX_LENGTH; length++, next *= 2) {
    for (let symbol = 0; symbol < RESERVED; symbol++) {
      if (depths[symbol] !== length) continue;
      code.bits[symbol] = next++;
      code.table[length - 1]++;
      code.table.push(symbol);
    }
  }
  return code;
}

function depthsFor(counts: Uint32Array, least: number): Uint8Array {
  const depths = new Uint8Array(RESERVED + 1);
  const trees = [{ count: 0, symbols: [RESERVED] }];
  for (const [symbol, count] of counts.entries()) {
    if (count > 0) trees.push({ count: Math.max(count, least), symbols: [symbol] });
  }
  while (trees.length > 1) {
    const [a, b] = trees.sort((one, other) => one.count - other.count).splice(0, 2);
    const symbols = [...a.symbols, ...b.symbols];
    for (const symbol of symbols) depths[symbol]++;
    trees.push({ count: a.count + b.count, symbols });
  }
  return depths;
}
