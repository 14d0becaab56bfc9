import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ErrorEntry } from '../../shared/fault.ts';
import type { Shelving } from '../../shared/shelves/shelf-entry.ts';
import { call, remove } from '../client/api.ts';
import { ApiError } from '../client/api-error.ts';
import { useReady } from '../client/hooks.ts';
import { Confirm } from '../forms/buttons.tsx';
import { type Draft, textDocument, textDraft } from '../forms/draft.ts';
import { Field } from '../forms/fields.tsx';
import { FormBox } from '../forms/form-box.tsx';
import { Problem } from '../forms/problem.tsx';
import { unchanged, type Version } from '../forms/saver.ts';
import { useForm } from '../forms/use-form.ts';
import { useView } from '../parts/view.ts';
import type { Phrase } from '../phrases/say.ts';

const MEMBERS = ['status', 'rating', 'startedOn', 'finishedOn', 'review', 'notes'];

const versionOf = (entry?: Shelving, etag?: string): Version => ({ draft: textDraft(MEMBERS, entry), etag });

const EARLIEST_DAY = '1900-01-01';

/** The API takes any date, as an import needs. Typed by a person, these are slips. Stored dates are let be. */
function checkDays(draft: Draft, stored: Partial<Shelving> = {}): void {
  const [startedOn, finishedOn] = [`${draft.startedOn}`, `${draft.finishedOn}`];
  const isKept = (field: 'startedOn' | 'finishedOn'): boolean => draft[field] === (stored[field] ?? '');
  const latestYear = new Date().getFullYear() + 1;
  const errors: ErrorEntry[] = [];
  const refuse = (field: string, message: Phrase): number =>
    errors.push({ resource: 'Shelf', field, code: 'field_invalid', message });
  for (const field of ['startedOn', 'finishedOn'] as const) {
    const day = `${draft[field]}`;
    if (day && !isKept(field) && (day < EARLIEST_DAY || Number.parseInt(day, 10) > latestYear))
      refuse(field, 'checkYear');
  }
  if (finishedOn && finishedOn < startedOn && !(isKept('startedOn') && isKept('finishedOn')))
    refuse('finishedOn', 'beforeStart');
  if (errors.length > 0) throw new ApiError(422, { errors });
}

export function ShelfEntry({ bookId, entry, etag }: { bookId: string; entry?: Shelving; etag?: string }): VNode {
  const { say, viewer } = useView();
  const path = `/users/${viewer?.username}/books/${bookId}`;
  const [isShelved, setShelved] = useState(!!entry);
  const ready = useReady();
  const form = useForm('shelf', versionOf(entry, etag), {
    about: path,
    write: async (draft, seen) => {
      checkDays(draft, entry);
      const body = { ...textDocument(draft), rating: Number(draft.rating) || null };
      const answer = await call('PUT', path, { body, headers: unchanged(seen) });
      setShelved(true);
      return answer.etag;
    },
    read: async () => {
      const { data, etag: current } = await call<{ shelf: Shelving }>('GET', `${path}?lang=*`);
      setShelved(true);
      return versionOf(data.shelf, current);
    },
  });
  if (!isShelved)
    return (
      <>
        <button type="button" disabled={!ready} aria-disabled={form.busy} onClick={form.submit}>
          {say('shelve')}
        </button>
        <Problem error={form.error} />
      </>
    );

  const takeOff = async (): Promise<void> => {
    await remove(path);
    form.reset(versionOf());
    setShelved(false);
  };
  const none: [string, string] = ['', '–'];
  const statuses = (['wanted', 'reading', 'read'] as const).map((name): [string, string] => [name, say(name)]);
  const ratings = [5, 4, 3, 2, 1].map((n): [string, string] => [`${n}`, say('stars', { n })]);
  const actions = <Confirm label={say('unshelve')} warning={say('unshelveQuestion')} act={takeOff} />;
  return (
    <FormBox form={form} label={say('shelf')} actions={actions}>
      <div class="fields">
        <Field form={form} name="status" options={[none, ...statuses]} narrow />
        <Field form={form} name="rating" options={[none, ...ratings]} narrow />
        <Field form={form} name="startedOn" type="date" narrow />
        <Field form={form} name="finishedOn" type="date" narrow />
        <Field form={form} name="review" type="lines" />
        <Field form={form} name="notes" type="lines" />
      </div>
    </FormBox>
  );
}
