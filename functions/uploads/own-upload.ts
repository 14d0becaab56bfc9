import { denied } from '../../shared/accounts/denial.ts';
import type { Caller } from '../../shared/accounts/roles.ts';
import { found, notFound } from '../../shared/fault.ts';
import { getUpload, type Upload } from '../../shared/files/upload.ts';

export const engine = (): Promise<typeof import('./engine.ts')> => import('./engine.ts');

/** An upload is its owner's alone, even to an admin. In a state other than those given, it counts as gone. */
export async function ownUpload(caller: Caller, id: string, ...states: Upload['state'][]): Promise<Upload> {
  const upload = found(await getUpload(id));
  if (upload.owner.id !== caller.id) throw denied();
  if (!states.includes(upload.state)) throw notFound();
  return upload;
}
