import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { times } from '../support/client.ts';

// Records for tests, written without the product's own writers.

/** A field as catalogues print it: "245 10 $aTitle /$cby A". Its text has a character for each byte, unless `utf8`. */
export function marc(lines, { leader = 'nam a22', utf8 = true } = {}) {
  const fields = lines.map((line) => {
    const data = line.startsWith('00') ? line.slice(4) : line.slice(4, 6) + line.slice(7).replaceAll('$', '\x1F');
    return { tag: line.slice(0, 3), bytes: Buffer.from(`${data}\x1E`, utf8 ? 'utf8' : 'latin1') };
  });
  const padded = (number, length) => `${number}`.padStart(length, '0');
  let size = 0;
  const entries = fields.map(({ tag, bytes }) => {
    size += bytes.length;
    return tag + padded(bytes.length, 4) + padded(size - bytes.length, 5);
  });
  const base = 25 + 12 * fields.length;
  const head = `${padded(base + size + 1, 5)}${leader}${padded(base, 5)} a 4500${entries.join('')}\x1E`;
  return Buffer.concat([Buffer.from(head), ...fields.map(({ bytes }) => bytes), Buffer.from('\x1D')]);
}

function marcxmlRecord(lines) {
  const fields = lines.map((line) => {
    const tag = line.slice(0, 3);
    if (tag.startsWith('00')) return `<controlfield tag="${tag}">${line.slice(4)}</controlfield>`;
    const subfields = line.slice(7).replace(/\$(.)([^$]*)/g, '<subfield code="$1">$2</subfield>');
    return `<datafield tag="${tag}" ind1="${line[4]}" ind2="${line[5]}">${subfields}</datafield>`;
  });
  return `<record><leader>00000nam a2200000 a 4500</leader>${fields.join('')}</record>\n`;
}

export const marcxml = (records) =>
  `<collection xmlns="http://www.loc.gov/MARC21/slim">\n${records.map(marcxmlRecord).join('')}</collection>\n`;

/** Elements from an object, in which a list repeats its element. */
export const elements = (object) =>
  Object.entries(object)
    .flatMap(([name, value]) =>
      [value ?? []].flat().map((one) => `<${name}>${typeof one === 'object' ? elements(one) : one}</${name}>`),
    )
    .join('');

export const product = (isbn, title, { notice = '03', reference = isbn, descriptive = {}, ...blocks } = {}) =>
  elements({
    Product: {
      RecordReference: reference,
      NotificationType: notice,
      ProductIdentifier: isbn && { ProductIDType: '15', IDValue: isbn },
      DescriptiveDetail: title && {
        TitleDetail: { TitleType: '01', TitleElement: { TitleElementLevel: '01', TitleText: title } },
        ...descriptive,
      },
      ...blocks,
    },
  });

export const onix = (products, doctype = '') =>
  `<?xml version="1.0"?>${doctype}\n<ONIXMessage release="3.0">${elements({ Header: { Sender: { SenderName: 'Tidewater' } } })}\n${products.join('\n')}\n</ONIXMessage>\n`;

/** The same numbered books in each format that is a stream of records. */
export const NUMBERED = {
  marc: (count, name) => Buffer.concat(times(count, (n) => marc([`245 00 $a${name} ${n}`, `852    $p${name}-${n}`]))),
  marcxml: (count, name) => marcxml(times(count, (n) => [`245 00 $a${name} ${n}`])),
  onix: (count, name) => onix(times(count, (n) => product(undefined, `${name} ${n}`, { reference: `${name}-${n}` }))),
};

/** The bytes of a metadata.db without indexes. Each part, such as "tag 3", is a further book, or is given to the first. */
export function calibreLibrary(parts) {
  const folder = mkdtempSync(join(tmpdir(), 'calibre-'));
  const database = new DatabaseSync(join(folder, 'metadata.db'));
  const linked = {
    authors: 'author',
    series: 'series',
    publishers: 'publisher',
    ratings: 'rating',
    tags: 'tag',
    languages: 'lang_code',
  };
  database.exec(`BEGIN; CREATE TABLE books (id INTEGER PRIMARY KEY, uuid, title, sort, pubdate, path, has_cover, series_index);
    CREATE TABLE comments (book, text); CREATE TABLE identifiers (book, type, val); CREATE TABLE custom_columns (id, name);
    CREATE TABLE data (book, name, format, uncompressed_size); INSERT INTO books (id, title) VALUES (1, 'Tides')`);
  for (const [table, column] of Object.entries(linked))
    database.exec(`CREATE TABLE ${table} (id INTEGER PRIMARY KEY, name, sort, rating, lang_code);
      CREATE TABLE books_${table}_link (id INTEGER PRIMARY KEY, book, ${column}, item_order)`);
  for (const [n, part] of parts.entries()) {
    const [kind] = part.split(' ');
    const [book, name] = kind === 'book' ? [n + 2, 'tag'] : [1, kind];
    if (kind === 'book') database.exec(`INSERT INTO books (id, title) VALUES (${book}, '${part}')`);
    if (kind === 'identifier') database.exec(`INSERT INTO identifiers VALUES (1, 'doi', '${part}')`);
    else
      database.exec(`INSERT INTO ${name}s (id, name) VALUES (${n}, '${part}');
        INSERT INTO books_${name}s_link (book, ${name}) VALUES (${book}, ${n})`);
  }
  database.exec('COMMIT');
  database.close();
  const bytes = readFileSync(join(folder, 'metadata.db'));
  rmSync(folder, { recursive: true });
  return bytes;
}
