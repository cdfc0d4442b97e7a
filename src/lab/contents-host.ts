import { Dialog, showDialog } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { ServerConnection, type Contents } from '@jupyterlab/services';
import { strFromU8 } from 'fflate';
import type { Host } from '../ui/host.js';

/** Jupyter's path for `name` in the folder of the file at `beside`. */
export function pathBeside(contents: Contents.IManager, beside: string, name: string): string {
  const drive = contents.driveName(beside);
  const path = PathExt.join(PathExt.dirname(contents.localPath(beside)), name);
  return drive ? `${drive}:${path}` : path;
}

/** Null for a file that is not there. Any other failure is thrown on. */
export function unlessMissing(error: unknown): null {
  if (error instanceof ServerConnection.ResponseError && error.response.status === 404) return null;
  throw error;
}

/** Keeps files beside a document. Its path is asked for each time, because it can be moved. */
export function contentsHost(contents: Contents.IManager, documentPath: () => string): Host {
  const pathOf = (name: string): string => pathBeside(contents, documentPath(), name);
  return {
    async fileExists(name) {
      return (await contents.get(pathOf(name), { content: false }).catch(unlessMissing)) !== null;
    },
    async saveFile(name, content) {
      const path = pathOf(name);
      if (path === documentPath()) throw new Error('it is the open file; rename that first.');
      const body =
        typeof content === 'string'
          ? ({ format: 'text', content } as const)
          : ({ format: 'base64', content: btoa(strFromU8(content, true)) } as const);
      await contents.save(path, { type: 'file', ...body });
      return contents.localPath(path);
    },
    async confirm({ title, body, accept }) {
      const buttons = [Dialog.cancelButton(), Dialog.warnButton({ label: accept })];
      return (await showDialog({ title, body, buttons, defaultButton: 0 })).button.accept;
    },
  };
}
