import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { BOOK } from '../../shared/books/book.ts';
import { normalizeIsbn } from '../../shared/books/isbn.ts';
import { Fault } from '../../shared/fault.ts';
import { cellOf, listOfCell, undefuse } from '../../shared/formats/csv/csv-cells.ts';
import { parseLanguages } from '../../shared/http/accept-language.ts';
import { instant } from '../../shared/http/parameters.ts';
import { readXml } from '../../shared/http/representations/xml-input.ts';
import { applyPatch, parsePatch } from '../../shared/json-patch.ts';
import { isbn } from '../support/random.ts';

const forAll = (...property) => fc.assert(fc.property(...property), { seed: 1, numRuns: 500 });
const madeOf = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((chosen) => chosen.join(''));

function outcome(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof Fault) return error.record.kind;
    throw error;
  }
}

test.each([
  [{ op: '_get', path: '' }, 'malformed'],
  [{ op: 'add', path: 'a', value: 1 }, 'malformed'],
  [{ op: 'add', path: '/~2', value: 1 }, 'malformed'],
  [{ op: 'remove', path: '/toString' }, 'invalid'],
  [{ op: 'copy', from: '/constructor', path: '/a' }, 'invalid'],
  [{ op: 'add', path: '/__proto__', value: {} }, 'invalid'],
  [{ op: 'replace', path: '/list/length', value: 0 }, 'invalid'],
  [{ op: 'add', path: '/list/00', value: 0 }, 'invalid'],
  [{ op: 'move', from: '/list', path: '/list/0' }, 'invalid'],
  [{ op: 'test', path: '/list', value: { 0: 1 } }, 'conflict'],
])('the patch %j is %s', (operation, kind) => {
  expect(outcome(() => applyPatch({ list: [1] }, parsePatch([operation])))).toBe(kind);
});

test('any patch applies to a copy or is refused', async () => {
  const pointer = madeOf('/', '/a', '/list', '/0', '/-', '/__proto__', '~1', '/hasOwnProperty');
  const operation = fc.record({
    op: fc.constantFrom('add', 'remove', 'replace', 'move', 'copy', 'test'),
    path: pointer,
    from: pointer,
    value: fc.jsonValue({ maxDepth: 1 }),
  });
  await forAll(fc.array(operation, { maxLength: 3 }), (patch) => {
    const document = { a: { a: 1 }, list: [{}] };
    outcome(() => applyPatch(document, parsePatch(patch)));
    expect([document, {}.a]).toEqual([{ a: { a: 1 }, list: [{}] }, undefined]);
  });
});

test('any XML gives a value or a refusal', async () => {
  await forAll(
    madeOf(
      '<book>',
      '</book>',
      '<title>',
      '</title>',
      '<authors>',
      '</authors>',
      '<author/>',
      '<__proto__/>',
      '&',
      '&#0;',
      'x',
      '<![CDATA[',
      ']]>',
      '<!--',
    ),
    (xml) => {
      expect(outcome(() => readXml(xml, BOOK))).toBeDefined();
    },
  );
});

test('an ISBN with any one digit changed is refused', async () => {
  await forAll(fc.nat(999_999_999), fc.nat(12), fc.integer({ min: 1, max: 9 }), (number, at, by) => {
    const digits = [...isbn(number)];
    expect([
      normalizeIsbn(digits.join('-')),
      normalizeIsbn(digits.with(at, (Number(digits[at]) + by) % 10).join('')),
    ]).toEqual([isbn(number), undefined]);
  });
});

test('any Accept-Language gives only well-formed ranges', async () => {
  await forAll(madeOf('en', '-', 'GB', ',', ';', 'q=', '0', '.5', '1', '*', ' ', '\n'), (header) => {
    const { wanted = [], refused = [] } = parseLanguages(header) ?? {};
    return [...wanted, ...refused].every((range) => /^(\*|[a-z][a-z0-9-]*)$/i.test(range));
  });
});

test('a time in any zone is the same instant', async () => {
  await forAll(
    fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }),
    fc.integer({ min: 0, max: 9 }),
    (date, hours) => {
      const local = new Date(date.getTime() + hours * 3_600_000).toISOString().replace('Z', ` 0${hours}:00`);
      return instant('').parse(local) === date.toISOString();
    },
  );
});

test('a CSV cell never begins a formula, and reads back as it was', async () => {
  const text = madeOf("'", '=', '+', '-', '@', '\t', ' ', ';', '\\', 'a').filter((value) => value.trim());
  await forAll(text, fc.array(text, { minLength: 1, maxLength: 3 }), (value, list) => {
    expect([cellOf(value), cellOf(list)].filter((cell) => /^\s*[=+\-@\t]/.test(cell))).toEqual([]);
    expect([undefuse(cellOf(value)), listOfCell(undefuse(cellOf(list)))]).toEqual([value, list]);
  });
});
