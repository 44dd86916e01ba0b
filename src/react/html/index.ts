export { FirstStates } from './first-states.js';
export { PageContext, type HtmlRead, type Page } from './page-context.js';
export { Replicas } from './replica.js';
export { nodeAsServed } from './server-states.js';
