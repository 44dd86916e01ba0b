// The same app with restorable pages.
import { dehydrate, hydrate, persist } from 'headwaters/persist';
import { createApp as createPlainApp } from '../books/headwaters.js';

export function createApp(server) {
  const app = createPlainApp(server, { restorable: true });
  let saver;
  return {
    ...app,
    persist: (storage) => (saver = persist(app.container, { storage })),
    dehydrate: () => dehydrate(app.container),
    hydrate: (snapshot) => hydrate(app.container, snapshot),
    close() {
      saver?.stop();
      app.close();
    },
  };
}

export function open(scene) {
  const app = createApp(scene.server);
  app.listen(scene);
  return app;
}
