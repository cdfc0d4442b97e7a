// The workbench's commands, for the palette and for the user's own shortcuts.
import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { ICommandPalette } from '@jupyterlab/apputils';
import { COMMANDS } from '../ui/commands.js';
import { EXPORT_COMMANDS } from '../ui/export/commands.js';
import type { Session } from '../ui/session.js';
import { VIEWER_COMMANDS } from '../ui/viewer/commands.js';
import { openViews } from './open-views.js';

export function addCommands(
  { commands, shell }: JupyterFrontEnd,
  palette: ICommandPalette | null,
): void {
  const current = (): Session | undefined => openViews.sessionIn(shell.currentWidget);
  for (const command of [...COMMANDS, ...EXPORT_COMMANDS, ...VIEWER_COMMANDS]) {
    const id = `pahlab:${command.id}`;
    const target = (): Session | undefined => {
      const session = current();
      return session && (command.isEnabled?.(session) ?? true) ? session : undefined;
    };
    commands.addCommand(id, {
      // The toolbar has these under its Export menu.
      label: command.id.startsWith('export-') ? `Export: ${command.label}` : command.label,
      caption: command.caption,
      isEnabled: () => target() !== undefined,
      isToggleable: command.isToggled !== undefined,
      isToggled() {
        const session = current();
        return session !== undefined && (command.isToggled?.(session) ?? false);
      },
      execute() {
        const session = target();
        return session && command.run(session);
      },
    });
    palette?.addItem({ command: id, category: 'pahlab' });
  }
}
