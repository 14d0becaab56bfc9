import { expect, test } from 'vitest';
import { seeded, sha256 } from '../support/random.ts';
import { sized } from '../support/size.ts';
import { useStack } from '../support/stack.ts';

const api = useStack();
const random = seeded('large uploads');

test('many parts arrive whole in chunks of random sizes', async () => {
  const bytes = random.bytes(sized(24, 64) * 1024 * 1024);
  const { body } = await api.admin.upload(bytes, undefined, () => random.int(1, 4 * 1024 * 1024));
  expect([sha256((await api.admin.download(body.id)).bytes), await api.objects(body.id)]).toEqual([
    sha256(bytes),
    [`files/${body.id}`],
  ]);
});

test('very many tiny chunks arrive whole, and the work of a request does not grow', async () => {
  const count = sized(600, 3000);
  const bytes = random.bytes(2 * count);
  const calls = [];
  api.intercept((call, proceed) => {
    if (call.caller?.name === 'uploads' && calls.length > 0) calls[calls.length - 1] += 1;
    return proceed(call);
  });
  const { body } = await api.admin.upload(bytes, undefined, () => calls.push(0) && 2);
  expect([calls.length, Math.max(...calls.slice(count / 2, -1))]).toEqual([count, Math.max(...calls.slice(0, 50))]);
  expect([sha256((await api.admin.download(body.id)).bytes), await api.objects(body.id)]).toEqual([
    sha256(bytes),
    [`files/${body.id}`],
  ]);
});
