import { settingsChange, type Controls } from '../controls.js';
import { readBody } from '../errors.js';
import { route, type Route } from './route.js';

export function controlRoutes(controls: Controls): Route[] {
  const current = (): Response =>
    Response.json({ ...controls.settings, requestCount: controls.requestCount });
  return [
    route('get', '/controls', current),
    route('patch', '/controls', async ({ request }) => {
      controls.set(await readBody(request, settingsChange));
      return current();
    }),
    route('get', '/controls/log', () => Response.json(controls.log)),
    route('delete', '/controls/log', () => {
      controls.clearLog();
      return new Response(null, { status: 204 });
    }),
  ];
}
