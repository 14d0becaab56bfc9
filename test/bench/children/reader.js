// Reads a file from the disk in one of several ways, and reports the count of its records and the seconds.
import { once } from 'node:events';
import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { Marc } from 'marcjs';
import { unparsed } from '../../../shared/formats/marc/binary-records.ts';
import { sourceOf } from '../../../shared/formats/reading/source.ts';
import { recognise } from '../../../shared/formats/recognise.ts';
import { findLayout } from '../../../shared/import/columns/layout.ts';
import { tableRows } from '../../../shared/import/rows/table-rows.ts';

const handles = [];

async function onDisk(path) {
  const handle = await open(path);
  handles.push(handle);
  return sourceOf(
    statSync(path).size,
    async ({ start, end }) => (await handle.read(Buffer.allocUnsafe(end - start), 0, end - start, start)).buffer,
  );
}

async function counted(records, counts) {
  let count = 0;
  for await (const record of records) if (counts(record)) count++;
  return count;
}

const WAYS = {
  async books(path) {
    const store = (chunks) =>
      pipeline(chunks, createWriteStream(`${path}.prepared`)).then(() => onDisk(`${path}.prepared`));
    const file = await recognise(await onDisk(path), { store, keepAlive: async () => {}, headerScore: () => 0 });
    const layout = await findLayout(file, []);
    return counted(
      tableRows(file.source, layout, 'utf-8', layout.start, { map: [], locale: 'en' }),
      ({ row }) => row.content,
    );
  },
  fields: async (path) =>
    counted(unparsed(await onDisk(path), {}, { offset: 0, line: 1 }), ({ value }) => value.parse().fields),
  async marcjs(path) {
    let count = 0;
    const parser = Marc.createStream('Iso2709', 'Parser').on('data', ({ fields }) => fields && count++);
    await once(createReadStream(path).pipe(parser), 'end');
    return count;
  },
};

process.on('message', async ({ way, path }) => {
  const began = performance.now();
  const count = await WAYS[way](path);
  process.send({ count, seconds: (performance.now() - began) / 1000 });
  await Promise.all(handles.splice(0).map((handle) => handle.close()));
});
process.send({});
