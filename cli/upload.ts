import { typeByName } from '../shared/files/file-types.ts';
import { type Command, EXIT, printableLine, printResult } from './command.ts';
import { fileIdentity, uploadFile } from './file-transfer.ts';
import { editorClient, URL_HELP, URL_OPTION } from './login.ts';
import { inUnits } from './progress.ts';

export const upload: Command = {
  help: `Usage: shelfstack upload FILE [OPTIONS]

Uploads a file of up to 20 GiB. After an interruption, the same command resumes.

${URL_HELP}
  --book ID           Attach it to this book
  --type MEDIA-TYPE   Its content type, if not the one that its name gives
  --name NAME         Its filename, if not its own
  --tag TAG           A tag; may be repeated`,
  options: {
    ...URL_OPTION,
    book: { type: 'string' },
    type: { type: 'string' },
    name: { type: 'string' },
    tag: { type: 'string', multiple: true },
  },
  operands: [1, 1],
  run: async (given) => {
    const { path } = await fileIdentity(given.operands[0] ?? '');
    const client = await editorClient(given.text('url'));
    const tags = given.texts('tag');
    const details = {
      bookId: given.text('book'),
      contentType: given.text('type') ?? typeByName(given.text('name') ?? path),
      filename: given.text('name'),
      tags: tags.length > 0 ? tags : undefined,
    };
    const file = await uploadFile(client, path, details);
    printResult(
      given,
      file,
      `Uploaded ${printableLine(file.filename)} (${inUnits(file.size)}) as ${client.url}/files/${file.id}`,
    );
    return EXIT.ok;
  },
};
