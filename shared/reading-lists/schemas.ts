import { BOOLEAN, type Documents, EXAMPLE_ID, INTEGER, listOf, objectOf, STRING } from '../json-schema.ts';

const input = { title: 'Sea stories', description: 'For the spring term', bookIds: [EXAMPLE_ID], featured: true };

export const LIST_DOCUMENTS: Documents = {
  List: {
    schema: objectOf({
      id: STRING,
      title: STRING,
      description: STRING,
      bookIds: { ...listOf(STRING), description: 'In the order of the list' },
      featured: { ...BOOLEAN, description: 'Whether it stands on the home page and in the feeds' },
      version: INTEGER,
    }),
    example: { id: EXAMPLE_ID, ...input, version: 1 },
  },
  ListInput: { example: input },
};
