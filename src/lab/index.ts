import { IJupyterWidgetRegistry } from '@jupyter-widgets/base';
import type { JupyterFrontEndPlugin } from '@jupyterlab/application';

const widgets: JupyterFrontEndPlugin<void> = {
  id: 'pahlab:widgets',
  description: 'Registers the Features table and the spectrum viewer as ipywidgets.',
  autoStart: true,
  requires: [IJupyterWidgetRegistry],
  activate(app, registry: IJupyterWidgetRegistry) {
    registry.registerWidget({
      name: 'pahlab',
      // Of the messages that pahlab/_link.py exchanges with the page, not of the package.
      version: '1.0.0',
      exports: async () => (await import('./widgets.js')).widgetClasses(app.serviceManager),
    });
  },
};

export default [widgets];
