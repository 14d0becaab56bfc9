import { Fault, notFound } from '../fault.ts';
import { settings } from '../settings.ts';
import { type Caller, hasRole } from './roles.ts';

/** The refusal for a role that is too low, or for someone else's resource. */
export function denied(): Fault {
  return settings().concealResources ? notFound() : new Fault('forbidden', 'Forbidden');
}

export function checkOwner(caller: Caller, ownerId: string): void {
  if (caller.id !== ownerId && !hasRole(caller, 'admin')) throw denied();
}
