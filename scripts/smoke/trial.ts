import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiClient } from '../../cli/api-client.ts';

export type Checks = Record<string, (client: ApiClient) => Promise<void>>;

/** Every book that a run makes has this as a subject. */
export const mark = `smoke-${randomUUID()}`;
export const files: string[] = [];

export async function createBook(client: ApiClient, more: object = {}): Promise<string> {
  const body = { title: mark, subjects: [mark], ...more };
  return (await client.send<{ id: string }>('POST', '/books', { body, headers: { 'idempotency-key': randomUUID() } }))
    .data.id;
}

/** Unlike the client, this sends exactly what it is told to, once. */
export function raw(client: ApiClient, path: string, { headers, ...request }: RequestInit = {}): Promise<Response> {
  return fetch(client.url + path, {
    redirect: 'manual',
    ...request,
    headers: { 'x-access-token': client.token ?? '', ...headers },
  });
}

export const remark = (text: string): void => console.log(`      (${text})`);

export async function outcomeOf<T>(client: ApiClient, task: string): Promise<T> {
  for (let polls = 0; polls < 80; polls++) {
    const { status, data } = await client.send<T>('GET', task);
    if (status !== 202) return data;
    await sleep(500);
  }
  await client.send('DELETE', task);
  assert.fail('The task did not end in 40 seconds');
}

/** What a route redirects to in S3, which must not be sent the token. */
export async function fromBucket(client: ApiClient, path: string): Promise<Response> {
  return fetch((await raw(client, path)).headers.get('location') ?? '');
}

export async function cleanUp(client: ApiClient): Promise<void> {
  const { data } = await client.send<{ entities: { id: string }[] }>('GET', `/books?subject=${mark}&fields=id`);
  for (const path of [...data.entities.map(({ id }) => `/books/${id}`), ...files.map((id) => `/files/${id}`)])
    await client.send('DELETE', path);
}
