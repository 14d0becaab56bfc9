import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { merge } from '../../web/forms/merge.ts';

const KEYS = { custom: 'name' };
const custom = (entries) => ({ custom: Object.entries(entries).map(([name, value]) => ({ name, value })) });
const entriesOf = (rows) => Object.fromEntries(rows.map(({ name, value }) => [name, value]));
const subjects = (...texts) => ({ subjects: texts.map((text) => ({ text })) });

test('each entry of a map is as the writer who changed it left it, and a clash is asked about', () => {
  const map = fc.dictionary(fc.constantFrom('a', 'b', 'c', 'd'), fc.constantFrom('1', '2', '3'));
  const property = fc.property(map, map, map, (base, mine, theirs) => {
    const { merged, differences } = merge(custom(base), custom(mine), custom(theirs), KEYS);
    const result = entriesOf(merged.custom);
    const isMine = (name) => mine[name] !== base[name];
    const clashes = [...'abcd'].some((name) => isMine(name) && ![base[name], mine[name]].includes(theirs[name]));
    for (const name of 'abcd') expect(result[name]).toBe(isMine(name) ? mine[name] : theirs[name]);
    expect(differences.some((difference) => 'mine' in difference)).toBe(clashes);
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});

test.each([
  ['two additions', ['a'], ['a', 'mine'], ['a', 'theirs'], ['a', 'theirs', 'mine']],
  ['a removal and an addition', ['a', 'b'], ['b'], ['a', 'b', 'c'], ['b', 'c']],
  ['a correction and an addition', ['a', 'b'], ['A', 'b'], ['a', 'b', 'c'], ['A', 'b', 'c']],
  ['a new order and an addition', ['a', 'b'], ['b', 'a'], ['a', 'b', 'c'], ['b', 'a', 'c']],
  ['the same addition', ['a'], ['a', 'b'], ['a', 'b', 'c'], ['a', 'b', 'c']],
])('a list keeps %s without a question', (_name, base, mine, theirs, both) => {
  const { merged, differences } = merge(subjects(...base), subjects(...mine), subjects(...theirs));
  expect([merged, differences.filter((one) => 'mine' in one)]).toEqual([subjects(...both), []]);
});

test('two corrections of one entry are a clash', () =>
  expect(merge(subjects('a', 'b'), subjects('x', 'b'), subjects('y', 'b')).differences).toEqual([
    { name: 'subjects', mine: subjects('x', 'b').subjects, theirs: subjects('y', 'b').subjects },
  ]));
