// gzip (RFC 1952), within the limits and with its checksum verified, which fflate does not do.
import { Gunzip } from 'fflate';
import { PahlabError } from '../errors.js';
import { checkFileSize, LIMITS } from '../limits.js';
import { COPY_AGAIN, fileError } from './raw-table.js';

/** Deflate expands at most about a thousandfold, so one slice cannot overshoot a limit by much. */
const SLICE = 16384;
const TRAILER = 8;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function inflate(bytes: Uint8Array, name: string): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 0;
  const stream = new Gunzip((part) => {
    parts.push(part);
    size += part.length;
    checkFileSize(name, size);
    if (size > Math.max(LIMITS.gzipFloor, LIMITS.gzipRatio * bytes.length)) {
      const problem = `it expands more than ${LIMITS.gzipRatio} times, which is the limit`;
      throw fileError(name, `${problem}; if it is a spectrum, unpack it first`);
    }
  });
  for (let at = 0; at < bytes.length; at += SLICE) {
    stream.push(bytes.subarray(at, at + SLICE), at + SLICE >= bytes.length);
  }
  const whole = new Uint8Array(size);
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** The bytes as they are, unless they start as gzip does. */
export function unpacked(bytes: Uint8Array, name: string): Uint8Array {
  checkFileSize(name, bytes.length);
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    const whole = inflate(bytes, name);
    // The trailer describes the last member, which in most files is the only one.
    const trailer = new DataView(bytes.buffer, bytes.byteOffset + bytes.length - TRAILER, TRAILER);
    const length = trailer.getUint32(4, true);
    const isSound =
      length <= whole.length &&
      crc32(whole.subarray(whole.length - length)) === trailer.getUint32(0, true);
    if (isSound) return whole;
  } catch (error) {
    if (error instanceof PahlabError) throw error;
  }
  throw fileError(name, `its gzip data do not check out; ${COPY_AGAIN}`);
}
