import { provider } from 'headwaters';
import { ApiClient } from './api-client.js';

/**
 * Where the server is. Outside a browser there is no page to be relative to, so override it:
 * `createContainer({ overrides: [apiBaseUrl.overrideWithValue('https://books.example/api')] })`.
 */
export const apiBaseUrl = provider((): string => '/api', { name: 'apiBaseUrl' });

export const api = provider((ref) => new ApiClient(ref.watch(apiBaseUrl)), { name: 'api' });
