// The Web Worker's entry point. The build bundles it into worker-source.generated.ts.
import type { Request } from './protocol.js';
import { serve } from './serve.js';

const receive = serve((reply) => self.postMessage(reply));
self.onmessage = ({ data }: MessageEvent<Request>) => receive(data);
