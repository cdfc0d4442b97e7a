// Messages on a byte stream. pahlab/_wire.py is the other end.
// A frame is the header's length (uint32, little-endian), the header, then the buffers in order.
// The header is UTF-8 JSON: the encoded message and the size of each buffer.
import { decode, encode } from './wire.js';

interface Header {
  readonly json: unknown;
  readonly sizes: number[];
}

const PREFIX_BYTES = 4;

export function frameOf(message: unknown): Buffer {
  const { json, buffers } = encode(message);
  const header: Header = { json, sizes: buffers.map((buffer) => buffer.byteLength) };
  const text = Buffer.from(JSON.stringify(header));
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32LE(text.length);
  return Buffer.concat([prefix, text, ...buffers]);
}

/** Yields how many bytes it needs next, and is resumed with exactly those. */
function* parseFrames(receive: (message: unknown) => void): Generator<number, never, Buffer> {
  for (;;) {
    const length = (yield PREFIX_BYTES).readUInt32LE();
    const { json, sizes } = JSON.parse((yield length).toString()) as Header;
    const buffers: Uint8Array[] = [];
    for (const size of sizes) buffers.push(yield size);
    receive(decode(json, buffers));
  }
}

/** Returns the function that takes the stream's chunks, however they are cut. */
export function frameReader(receive: (message: unknown) => void): (chunk: Buffer) => void {
  const parser = parseFrames(receive);
  let needed = parser.next().value;
  let chunks: Buffer[] = [];
  let held = 0;
  return (chunk) => {
    chunks.push(chunk);
    held += chunk.length;
    if (held < needed) return;
    let rest = Buffer.concat(chunks);
    while (rest.length >= needed) {
      const part = rest.subarray(0, needed);
      rest = rest.subarray(needed);
      needed = parser.next(part).value;
    }
    [chunks, held] = [[rest], rest.length];
  };
}
