import { cookies } from 'next/headers';

export async function readerOfRequest(): Promise<string> {
  return (await cookies()).get('reader')?.value ?? 'guest';
}
