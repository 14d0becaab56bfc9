import { type Keeper, keepDraft, recallDraft } from '../client/remembered.ts';
import { type Draft, isSame, isSecret } from './draft.ts';
import type { Act, Saver, Version } from './saver.ts';

// A form's unsaved work outlives a reload and Back, in its own tab. A password is never kept.

interface Kept {
  stored: Version;
  typed: Draft;
  act?: Act;
}

const withoutSecrets = (draft: Draft): Draft =>
  Object.fromEntries(Object.entries(draft).map(([name, value]) => [name, isSecret(name) ? '' : value]));

export const nameOfWork = (formId: string, about: string): string => `${formId} ${about}`;

export const hasKeptWork = (keeper: Keeper, formId: string, about: string): boolean =>
  !!recallDraft(keeper, nameOfWork(formId, about));

export function keepWork(keeper: Keeper, name: string, saver: Saver): void {
  const { stored, act, isDirty } = saver;
  const typed = withoutSecrets(saver.typed);
  const isWorthIt = isDirty && Object.keys(typed).some((member) => !isSecret(member));
  const kept: Kept = { stored, typed, act: act && { key: act.key, tries: act.tries.map(withoutSecrets) } };
  keepDraft(keeper, name, isWorthIt ? kept : undefined);
}

/** It comes back with the version that it began as, so a save still meets whatever others have changed since. */
export function restoreWork(keeper: Keeper, name: string, saver: Saver): boolean {
  const kept = recallDraft<Kept>(keeper, name);
  const isStoredAlready = !!saver.stored.etag && isSame(kept?.typed, saver.stored.draft);
  if (isStoredAlready) keepDraft(keeper, name, undefined);
  if (!kept || isStoredAlready || !isSame(Object.keys(kept.typed), Object.keys(saver.typed))) return false;
  [saver.stored, saver.act] = [kept.stored, kept.act];
  saver.show(kept.typed);
  return true;
}
