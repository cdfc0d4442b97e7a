// The engine as Python's child process: requests on stdin, replies on stdout.
import { frameOf, frameReader } from './frames.js';
import type { Request } from './protocol.js';
import { serve } from './serve.js';

const take = serve((reply) => process.stdout.write(frameOf(reply)));
const read = frameReader((message) => take(message as Request));

// The pipes close however the parent ends, so leaving with them leaves no orphan, even in mid-fit.
const leave = (): never => process.exit(0);
process.stdin.on('data', read).on('end', leave).on('error', leave);
process.stdout.on('error', leave);
