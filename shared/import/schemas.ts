import { ERROR_CODES } from '../fault.ts';
import type { Documents } from '../json-schema.ts';
import { enumOf, INTEGER, listOf, mapOf, objectOf, ref, STRING, URI } from '../json-schema.ts';

const COUNTS = ['rows', 'created', 'updated', 'unchanged', 'rejected', 'warnings'];

export const IMPORT_DOCUMENTS: Documents = {
  Problem: {
    schema: objectOf({
      line: INTEGER,
      field: STRING,
      code: enumOf(ERROR_CODES),
      message: STRING,
      severity: enumOf(['warning', 'error']),
    }),
  },
  ImportReport: {
    schema: objectOf({
      ...Object.fromEntries(COUNTS.map((name) => [name, INTEGER])),
      columns: mapOf({ type: ['string', 'null'] }),
      charset: { ...STRING, description: 'The encoding that a text was read in' },
      dryRun: { type: 'boolean', description: 'True if nothing was changed' },
      ended: {
        ...objectOf({ state: enumOf(['failed', 'cancelled']), reason: STRING }, ['state']),
        description: 'For an import that did not finish',
      },
      readings: {
        ...listOf(
          objectOf(
            {
              column: STRING,
              field: { type: ['string', 'null'] },
              style: STRING,
              samples: listOf(objectOf({ cell: STRING, read: STRING }, ['cell'])),
            },
            ['column', 'field', 'samples'],
          ),
        ),
        description: 'In a dry run, how each column was read',
      },
      problems: listOf(ref('Problem')),
      books: listOf(URI),
    }),
  },
};
