import { describe, expect, test } from 'vitest';
import { RESOURCES } from '../../functions/index.ts';
import { detailsOf } from '../../functions/uploads/tus-headers.ts';
import { BOOK } from '../../shared/books/book.ts';
import { listingChanges } from '../../shared/books/lists/listing-rows.ts';
import { parseBook } from '../../shared/books/parse-book.ts';
import { summarize } from '../../shared/books/summary.ts';
import { firstVersion } from '../../shared/books/writing/book-store.ts';
import { undefuse } from '../../shared/formats/csv/csv-cells.ts';
import { csvRows } from '../../shared/formats/csv/csv-rows.ts';
import { readDocument } from '../../shared/formats/epub/epub-sections.ts';
import { elementsOf } from '../../shared/formats/reading/markup.ts';
import { parseLanguages } from '../../shared/http/accept-language.ts';
import { contentTypeOf } from '../../shared/http/bodies.ts';
import { conditionsOf } from '../../shared/http/entity-tags.ts';
import { tokenOf } from '../../shared/http/middleware/authentication.ts';
import { chooseMediaType, ERROR_TYPES } from '../../shared/http/middleware/negotiation.ts';
import { parametersOf } from '../../shared/http/query.ts';
import { readXml } from '../../shared/http/representations/xml-input.ts';
import { newId } from '../../shared/ids.ts';
import { columnFor } from '../../shared/import/columns/columns.ts';
import { countSigns } from '../../shared/import/columns/habits.ts';
import { MAPPABLE, ROLE_FIELDS } from '../../shared/import/columns/header-names.ts';
import { plainlyDiffer } from '../../shared/import/matching/same-book.ts';
import { chaptersOfSection } from '../../shared/import/publication-chapters.ts';
import { readRow } from '../../shared/import/rows/row-reader.ts';
import { applyPatch, parsePatch } from '../../shared/json-patch.ts';
import { cardOf } from '../../shared/search/card.ts';
import { authorKey, seriesKey, titleKey } from '../../shared/search/filing.ts';
import { headingsOf } from '../../shared/search/headings.ts';
import { tokensOfBook } from '../../shared/search/replica/book-tokens.ts';
import { withRunsCut } from '../../shared/text/marks.ts';
import { validate } from '../../shared/validation.ts';
import { xlsx } from '../support/archives.ts';
import { times } from '../support/client.ts';
import { outgrows, tolerant } from '../support/growth.ts';
import { seeded } from '../support/random.ts';
import { readFile } from '../support/read-file.ts';
import { sized } from '../support/size.ts';
import { marc, marcxml, onix, product } from '../trade/made.ts';

// Whatever reads a user's text must take a time in proportion to it. Each reader is given runs of what patterns trip
// over, at growing sizes, and fails if a text takes five times as long as sixteen texts of a sixteenth of its size.

const PIECES = [
  ...['\u0301\u0316', '\u0301\uFF9E', '\u0301\u00AD\u05B0\u05C1', '\u0301\u200B\u0316', '&#769;&#790;', '\u0F73'],
  ...[
    ',',
    ', ',
    ';',
    '|',
    '/',
    ' ',
    '\t',
    '\n',
    '\r',
    ' and ',
    ' & ',
    '-',
    '.',
    ':',
    '=',
    '\\',
    '0',
    'a',
    'A.',
    'a b',
    '本',
  ],
  ...[
    '[',
    ']',
    '(',
    ')',
    '{',
    '}',
    '<',
    '>',
    '"',
    "'",
    '""',
    "\\'",
    '\\"',
    '<p>',
    '</p>',
    '&',
    '"a',
    ',"a',
    'a","a\n',
    '(1999',
  ],
];
const OPENINGS = ['', 'a', '"', "['", '["', '{', '{"', '{"title":"a"}', '<p>', 'a, '];
const CLOSINGS = ['', 'a', '"', "']", '"]', '}', ',', '1'];

/** Every piece alone, and seeded pairs of pieces, one run after the other, between an opening and a closing. */
function shapesFor(name, pairs) {
  const random = seeded(`${process.env.GROWTH_SEED ?? 'growth'} ${name}`);
  const shapes = [
    ...PIECES.map((piece) => ['a', piece, piece, 'a']),
    ['', ',', '/', ''],
    ["['", "\\'", "\\'", '"]'],
    ['{"', '0', '0', ''],
    ['{"title":"a","books":[{}]}', '\n', '\n', 'a'],
    ...times(pairs, () => [OPENINGS, PIECES, PIECES, CLOSINGS].map(random.pick)),
  ];
  return shapes.map((shape) => {
    const [opening, first, second, closing] = shape;
    const run = (piece, size) => piece.repeat(Math.ceil(size / 2 / piece.length));
    return { shape, make: (size) => opening + run(first, size) + run(second, size) + closing };
  });
}

/** Texts grow to four times this. */
const LARGEST = Number(process.env.GROWTH_SIZE ?? 64_000) / 4;

async function expectLinear(name, read, { pairs = sized(5, 25), largest = LARGEST } = {}) {
  const outgrown = [];
  for (const { shape, make } of shapesFor(name, pairs)) {
    for (let size = 1000; size <= 4 * largest && outgrown.length < 3; size *= 4) {
      if (!(await outgrows(read, make, size))) continue;
      outgrown.push(JSON.stringify(shape));
      break;
    }
  }
  expect(outgrown).toEqual([]);
}

test('the measure tells a quadratic reader from a linear one', async () => {
  const spaces = (size) => `${' '.repeat(size)}a`;
  expect(await outgrows((text) => text.replace(/\s+$/, ''), spaces, 16_000)).toBe(true);
  expect(await outgrows((text) => text.trimEnd(), spaces, 16_000)).toBe(false);
});

/** A document for each text that a schema takes, with the text in that place. */
function placements({ _zod: { def } }) {
  const inside = (schema, wrap) => placements(schema).map((place) => (text) => wrap(place(text)));
  if (def.type === 'optional') return placements(def.innerType);
  if (def.type === 'array') return inside(def.element, (value) => [value]);
  if (def.type === 'record') return [(text) => ({ [text]: {} }), ...inside(def.valueType, (value) => ({ fr: value }))];
  if (def.type === 'object')
    return Object.entries(def.shape).flatMap(([name, schema]) => inside(schema, (value) => ({ [name]: value })));
  return def.type === 'string' ? [(text) => text] : [];
}

const routes = RESOURCES.flatMap((resource) => resource.routes);

describe('in a request', () => {
  const shapes = [...new Set(routes.flatMap(({ body }) => body?.shape ?? []))];
  test.each(shapes.map((shape) => [shape.name ?? shape.resource, shape]))('every text of a %s', (name, shape) =>
    expectLinear(name, tolerant(placements(shape.schema).map((place) => (text) => validate(shape, place(text))))),
  );

  test('a book, down to its listing rows', () =>
    expectLinear('rows', (text) => {
      const { content } = parseBook({ title: 'x', authors: [text] }, 'en');
      return listingChanges(undefined, { summary: summarize(firstVersion(content)), lists: ['en@1'] });
    }));

  test('a book, down to what search keeps of it', () => {
    process.env.SETTINGS = JSON.stringify({ locales: ['en'] });
    return expectLinear(
      'search',
      (text) => {
        const given = withRunsCut(text);
        const book = firstVersion({
          locale: 'en',
          title: given,
          authors: [given],
          series: [{ name: given, number: given.slice(0, 100) }],
        });
        const card = cardOf(book);
        return [
          tokensOfBook(book, card, false),
          headingsOf(card),
          titleKey(book, 'en'),
          authorKey(book),
          seriesKey(book.series[0]),
        ];
      },
      { largest: 16_000 },
    );
  });

  test('every query parameter and filter', () => {
    const parameters = new Map(routes.flatMap((route) => Object.entries({ ...route.filters, ...parametersOf(route) })));
    return expectLinear('query', tolerant([...parameters.values()].map(({ parse }) => parse)));
  });

  test('every header that is parsed', () => {
    const request = (name, text) => ({ headers: new Map([[name, text]]) });
    const reads = [
      parseLanguages,
      (text) => chooseMediaType(request('accept', text), ERROR_TYPES),
      (text) => contentTypeOf(request('content-type', text)),
      (text) => tokenOf(request('authorization', `Bearer ${text}`)),
      (text) => conditionsOf(request('if-match', text).headers),
      (text) => conditionsOf(request('if-unmodified-since', `${text}GMT`).headers),
      (text) => detailsOf(text, 'id', 1),
    ];
    return expectLinear('headers', tolerant(reads));
  });

  test('XML and a patch', () => {
    const patch = (text) => applyPatch({}, parsePatch([{ op: 'add', path: `/${text}`, value: 1 }]));
    return expectLinear(
      'bodies',
      tolerant([patch, (text) => readXml(text, BOOK), (text) => readXml(`<book><year>${text}</year></book>`, BOOK)]),
    );
  });
});

describe('in an import', () => {
  const options = { locale: 'en', shelve: true };
  const cell = (name, value, names) => ({ column: { ...columnFor(name, []), names }, value });

  // The columns of roles share their reader with that of authors.
  const fields = MAPPABLE.filter((field) => !ROLE_FIELDS.includes(field));

  test.each([...fields, 'publication', 'translations', 'dates read', 'author last name', 'read'])(
    'a cell of %s',
    (name) => expectLinear(name, (text) => readRow([cell(name, undefuse(text)), cell('name', 'Untitled')], options)),
  );

  test('a column of names, in either style, and the judging of it', () => {
    const inStyle = (style) => (text) => readRow([cell('authors', text, style)], options);
    return expectLinear(
      'names',
      tolerant([
        inStyle('list'),
        inStyle('inverted'),
        (text) => readRow([cell('authors', [text, { name: text, role: text }])], options),
      ]),
    );
  });

  test('the counting of a column, and the comparing of two titles', () => {
    const counting = ['title', 'authors', 'subjects', 'startedOn', undefined].map(
      (field) => (text) => countSigns({}, { field }, text),
    );
    const catalogued = (text) =>
      readRow([{ column: { field: 'title', rank: 0, catalogued: true }, value: text }], options);
    const compared = (text) =>
      plainlyDiffer({ title: text, locale: 'en' }, { content: { title: `b${text}`, locale: 'en' } });
    return expectLinear('counting', tolerant([...counting, catalogued, (text) => compared(withRunsCut(text))]));
  });

  test('a cell of an exported row, and its writing', () => {
    const exported = (text) => readRow([cell('id', newId()), cell('authors', text), cell('updatedAt', text)], options);
    return expectLinear(
      'exported',
      tolerant([exported, (text) => csvRows(['a', 'b'], [{ a: text, b: [text] }], false)]),
    );
  });

  test('the markup of an EPUB', () =>
    expectLinear(
      'markup',
      tolerant([
        elementsOf,
        async (text) =>
          chaptersOfSection(
            { name: 'a', ...(await readDocument({ text: async () => text }, { path: 'a', entries: [] })).lead },
            1,
          ),
      ]),
    ));

  const files = { pairs: sized(2, 10), largest: LARGEST / 4 };
  test.each([
    ['the start of a file', (text) => text, {}],
    ['a header', (text) => `title,${text}\nA,b`, { map: [['notes', null]] }],
    ['a row', (text) => `title,notes,more\n${text}\nA,b,c`, {}],
    ['a code page', (text) => Buffer.from(`title\n\xC2\xEE\xE9${text.replaceAll('a', '\xE0')}`, 'latin1'), {}],
    [
      'a MARCXML record',
      (text) =>
        marcxml([
          ['100', '245', '260', '300', '490', '650', '700', '020'].map((tag) => `${tag} 10 $a${text}$c${text}`),
        ]),
      {},
    ],
    ['what lies between MARC records', (text) => Buffer.concat([marc(['245 00 $aA']), Buffer.from(text)]), {}],
    [
      'an ONIX product',
      (text) => onix([product(text, text, { descriptive: { Contributor: { PersonName: text } }, Text: text })]),
      {},
    ],
    // Enough records to fill the sample, or a short text would be refused by a quicker way than a long one.
    ['a JSON record', (text) => `[${'{"title":"A"},'.repeat(300)}${text}]`, {}],
  ])('%s', (name, fileOf, settings) => expectLinear(name, (text) => readFile(fileOf(text), settings), files));

  test('the reference of a cell in a workbook', () =>
    expectLinear('workbook', async (text) => readFile(await xlsx({ Books: [['title']] }, { reference: text })), files));
});
