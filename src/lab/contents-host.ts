import { Dialog, showDialog } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { ServerConnection, type Contents } from '@jupyterlab/services';
import { strFromU8 } from 'fflate';
import type { Host } from '../ui/host.js';

/** Keeps files beside a document. Its path is asked for each time, because it can be moved. */
export function contentsHost(contents: Contents.IManager, documentPath: () => string): Host {
  const pathOf = (name: string): string => {
    const beside = documentPath();
    const drive = contents.driveName(beside);
    const path = PathExt.join(PathExt.dirname(contents.localPath(beside)), name);
    return drive ? `${drive}:${path}` : path;
  };
  return {
    async fileExists(name) {
      try {
        await contents.get(pathOf(name), { content: false });
        return true;
      } catch (error) {
        const isMissing =
          error instanceof ServerConnection.ResponseError && error.response.status === 404;
        if (isMissing) return false;
        throw error;
      }
    },
    async saveFile(name, content) {
      const path = pathOf(name);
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
