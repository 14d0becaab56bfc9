import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { ApiClient } from '../../cli/api-client.ts';
import { LIBRARY_CHECKS } from '../../scripts/smoke/library-checks.ts';
import { toResult } from '../../shared/http/gateway-event.ts';
import { useStack } from '../support/stack.ts';

// SAM itself does not run here. These are two habits of its router, as its source has them.

const api = useStack();

test('an answer of 4 MiB goes as text, unless it would not fit once escaped', () => {
  const isBase64 = (text) => toResult({ status: 200, headers: {}, body: Buffer.from(text) }).isBase64Encoded;
  expect(isBase64('{"a":"some text"} '.repeat(230_000))).toBe(false);
  expect(isBase64('"'.repeat(4_000_000))).toBe(true);
  expect(isBase64('\u0001'.repeat(1_100_000))).toBe(true);
});

test('the smoke test of barcodes passes behind a router that decodes slashes first', async () => {
  const router = createServer((incoming, outgoing) => {
    const { method, headers, url } = incoming;
    const target = new URL(url.replaceAll('%2F', '/'), api.origin);
    const relay = (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, { ...answer.headers, server: 'Werkzeug/3.1' }));
    incoming.pipe(request(target, { method, headers }, relay));
  });
  await once(router.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => router.close().closeAllConnections());
  const client = new ApiClient(`http://127.0.0.1:${router.address().port}/v1`, api.admin.token);
  await LIBRARY_CHECKS['a barcode with a slash and a space gets through a path'](client);
  const [book] = await api.admin.walk('/books');
  expect((await api.admin.walk(`/books/${book.id}/copies`))[0].barcode).toMatch(/é 1$/);
});
