import { expect, test } from 'vitest';
import { newId } from '../../shared/ids.ts';
import { fromService, reading, readOr } from '../../shared/import/reader-errors.ts';
import { times } from '../support/client.ts';
import { onFirst, refusal } from '../support/faults.ts';
import { useStack } from '../support/stack.ts';
import { marc } from '../trade/made.ts';

const api = useStack();

test('a record whose lines would make a text too long to hold is rejected, and costs no other', async () => {
  const lines = times(12_000, (n) => `520    $8${n % 2 ? 100_000 : 1}`);
  const own = (title, more) =>
    `<record><leader>00000nam a22000007c 4500</leader><controlfield tag="001">${newId()}</controlfield>
    <controlfield tag="003">Shelfstack</controlfield><datafield tag="245"><subfield code="a">${title}</subfield></datafield>
    ${more.map((line) => `<datafield tag="520"><subfield code="8">${line.slice(9)}</subfield></datafield>`).join('')}</record>`;
  const { body } = await api.admin.import(`<collection>${own('Endless', lines)}${own('Sound', [])}</collection>`);
  expect(body).toMatchObject({ created: 1, rejected: 1 });
  expect(body.problems[0].message).toMatch(/Record 1 is damaged/);
});

test('a reader’s own error is final, and one that it passes on from a service is not', async () => {
  const own = new RangeError('Invalid string length');
  await expect(reading(Promise.reject(own))).rejects.toMatchObject({ record: { kind: 'invalid' } });
  const fail = () => {
    throw own;
  };
  expect(readOr(fail, (why) => why)).toMatch(/cannot be read/);
  const passed = new Error('Access denied');
  await expect(reading(fromService(Promise.reject(passed)))).rejects.toBe(passed);
});

test('an import goes on after the bucket has refused its reader once', async () => {
  const fault = onFirst(({ caller, action }) => caller?.name === 'worker' && action === 'GetObject', refusal);
  api.intercept(fault);
  expect((await api.admin.import(marc(['245 00 $aTides']))).body.created).toBe(1);
  expect(fault.struck).toBe(true);
});
