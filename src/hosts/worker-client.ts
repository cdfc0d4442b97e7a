// The page's end of the protocol.
import { PahlabError, type Progress } from '../engine/index.js';
import type { Failure, Method, Params, Reply, Request, Result } from './protocol.js';

export interface CallOptions {
  /** Aborting rejects the call at once with the signal's reason, and stops the job. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

interface Call extends Pick<CallOptions, 'onProgress'> {
  resolve(result: unknown): void;
  reject(reason: unknown): void;
}

function errorOf({ topic, message }: Failure): Error {
  const isAboutInput = topic !== 'internal' && topic !== 'cancelled';
  return isAboutInput ? new PahlabError(topic, message) : new Error(message);
}

/** Owns one worker, which starts at the first call and again after it has failed or stopped. */
export class WorkerClient {
  private worker: Worker | null = null;
  private lastId = 0;
  private readonly calls = new Map<number, Call>();

  constructor(private readonly start: () => Worker) {}

  async call<M extends Method>(
    method: M,
    params: Params<M>,
    { signal, onProgress }: CallOptions = {},
  ): Promise<Result<M>> {
    signal?.throwIfAborted();
    const id = ++this.lastId;
    const abort = (): void => {
      this.calls.get(id)?.reject(signal?.reason);
      this.worker?.postMessage({ id, cancel: true } satisfies Request);
    };
    signal?.addEventListener('abort', abort);
    try {
      return (await new Promise((resolve, reject) => {
        this.calls.set(id, { resolve, reject, onProgress });
        this.running().postMessage({ id, method, params } satisfies Request);
      })) as Result<M>;
    } finally {
      this.calls.delete(id);
      signal?.removeEventListener('abort', abort);
    }
  }

  /** Frees the worker and rejects every open call. Stopping twice does nothing more. */
  stop(reason = 'The worker was stopped.'): void {
    this.worker?.terminate();
    this.worker = null;
    for (const call of this.calls.values()) call.reject(new Error(reason));
  }

  private running(): Worker {
    if (this.worker === null) {
      this.worker = this.start();
      this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
      this.worker.onerror = ({ message }) =>
        this.stop(`The Web Worker failed: ${message || 'the browser would not start it'}.`);
    }
    return this.worker;
  }

  private receive(reply: Reply): void {
    const call = this.calls.get(reply.id);
    if ('progress' in reply) call?.onProgress?.(reply.progress);
    else if ('error' in reply) call?.reject(errorOf(reply.error));
    else call?.resolve(reply.result);
  }
}
