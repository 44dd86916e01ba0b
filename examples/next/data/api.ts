import { asyncProvider, provider } from 'headwaters';
import { BACKEND } from './backend';

/** Who is signed in. Each container overrides it with its request's cookie. */
export const reader = asyncProvider<string>(() => 'guest', { name: 'reader', keepAlive: true });

export const api = provider((ref) => {
  const name = ref.watch(reader.future);
  return async <T>(path: string, init: RequestInit): Promise<T> => {
    const origin = typeof window === 'undefined' ? BACKEND : '';
    const headers = { 'x-reader': encodeURIComponent(await name) };
    const response = await fetch(`${origin}/api${path}`, { ...init, headers });
    if (!response.ok) throw Object.assign(new Error(response.statusText), { status: response.status });
    return (await response.json()) as T;
  };
});
