import type { Sweep } from '../rooms/room.ts';
import { finishFileChore } from './file-content.ts';
import { FILE_CHORE, UPLOAD_CHORE } from './keys.ts';
import { finishUploadChore } from './upload-commit.ts';

export const sweep: Sweep = { chores: { [FILE_CHORE]: finishFileChore, [UPLOAD_CHORE]: finishUploadChore } };
