import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Row } from '../../forms/draft.ts';
import type { Form } from '../../forms/use-form.ts';
import { Empty } from '../../parts/states.tsx';
import { useView } from '../../parts/view.ts';

/** A list's books, each of which can be moved by a step or to a place, or be taken off. */
export function BookOrder({ form }: { form: Form }): VNode {
  const { say } = useView();
  const rows = form.draft.books as Row[];
  const list = useRef<HTMLOListElement>(null);
  const focusNext = useRef('');
  // A browser takes the focus from an element that is moved.
  useLayoutEffect(() => {
    if (focusNext.current) list.current?.querySelector<HTMLElement>(focusNext.current)?.focus();
    focusNext.current = '';
  });
  const change = (next: Row[], place: number, control: string): void => {
    focusNext.current = `li:nth-child(${place + 1}) .${control}`;
    form.set('books', next);
  };
  const move = (from: number, wanted: number, control: string): void => {
    const to = Math.max(0, Math.min(rows.length - 1, Number.isInteger(wanted) ? wanted : from));
    change(rows.toSpliced(from, 1).toSpliced(to, 0, rows[from] as Row), to, control);
  };
  if (rows.length === 0) return <Empty>{say('emptyList')}</Empty>;
  return (
    <ol class="lines book-order" ref={list}>
      {rows.map(({ id, title, author }, n) => {
        const error = form.entries.find(({ field }) => field === `bookIds.${n}`);
        const step = (name: 'moveUp' | 'moveDown', by: number): VNode => (
          <button
            type="button"
            class={`quiet ${name}`}
            aria-label={`${say(name)}: ${title}`}
            aria-disabled={!rows[n + by]}
            onClick={() => move(n, n + by, name)}
          />
        );
        // The second half of a double press would meet the next book's button.
        const takeOff = ({ detail }: MouseEvent): void => {
          if (detail <= 1) change(rows.toSpliced(n, 1), Math.min(n, rows.length - 2), 'drop-row');
        };
        return (
          <li key={id}>
            <input
              class="place"
              inputMode="numeric"
              aria-label={`${say('place')}: ${title}`}
              value={n + 1}
              onChange={({ currentTarget }) => move(n, Number.parseInt(currentTarget.value, 10) - 1, 'place')}
            />
            <span>
              <bdi>{title}</bdi> <small dir="auto">{author}</small>
            </span>
            {step('moveUp', -1)}
            {step('moveDown', 1)}
            <button type="button" class="quiet drop-row" aria-label={`${say('remove')}: ${title}`} onClick={takeOff} />
            {error && (
              <p class="error" tabIndex={-1} data-invalid>
                {say('bookGone')}
              </p>
            )}
          </li>
        );
      })}
    </ol>
  );
}
