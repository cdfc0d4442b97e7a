import { WORKER_SOURCE } from './worker-source.generated.js';

/** Starts from a Blob, because a worker cannot load JupyterLab's federated modules. */
export function startWorker(): Worker {
  const url = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  try {
    return new Worker(url, { name: 'pahlab' });
  } finally {
    URL.revokeObjectURL(url);
  }
}
