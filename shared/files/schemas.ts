import type { Documents } from '../json-schema.ts';
import { EXAMPLE_ID, INTEGER, listOf, objectOf, STRING, TIME } from '../json-schema.ts';

export const FILE_DOCUMENTS: Documents = {
  File: {
    schema: objectOf({
      id: STRING,
      filename: STRING,
      contentType: STRING,
      size: INTEGER,
      crc32: STRING,
      tags: listOf(STRING),
      bookId: STRING,
      bookTitle: { ...STRING, description: 'Only in a list with withBooks=true' },
      owner: STRING,
      createdAt: TIME,
    }),
  },
};

export const UPLOAD_DOCUMENTS: Documents = {
  Upload: {
    schema: objectOf({ uploadId: STRING, offset: INTEGER }, ['uploadId', 'offset']),
    example: { uploadId: EXAMPLE_ID, offset: 4194304 },
  },
  FileInput: { example: { filename: 'scan.pdf', contentType: 'application/pdf', tags: ['scan'] } },
};
