// For data that leaves the container and comes back: to a storage, a page or another tab.
export { confirmedValue, type LinkTo } from '../denormalise/confirmed-value.js';
export { succeed } from '../merge/replace.js';
export { normalise } from '../normalise/normalise.js';
export type { BindingSchema, GroupSchema } from '../records/route.js';
export { HYDRATED, INITIAL, RESTORED, timeOf, type Version } from '../records/stamps.js';
export { recordFor } from '../retention/collector.js';
