import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { isUnclear } from '../client/api-error.ts';
import { useAction, useReady } from '../client/hooks.ts';
import { useView } from '../parts/view.ts';
import { Problem } from './problem.tsx';

interface ConfirmProps {
  label: string;
  /** What it acts on, where a list has many such buttons. */
  of?: string;
  warning?: string;
  act: () => Promise<unknown>;
}

/** A button for what cannot be undone. */
export function Confirm({ label, of, warning, act }: ConfirmProps): VNode {
  const { say } = useView();
  const [isAsking, setAsking] = useState<boolean>();
  const { busy, error, run } = useAction();
  const ready = useReady();
  const safe = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (isAsking !== undefined) safe.current?.focus();
  }, [isAsking]);
  if (!isAsking) {
    const name = of && `${label}: ${of}`;
    return (
      <button
        type="button"
        class="danger"
        ref={safe}
        disabled={!ready}
        aria-label={name}
        onClick={() => setAsking(true)}
      >
        {label}
      </button>
    );
  }
  const confirmed = (): Promise<void> => run(() => act().then(() => setAsking(false)));
  return (
    <fieldset class="confirm">
      <legend>
        <b>{label}.</b> {warning ?? say('sure')}
      </legend>
      <button type="button" class="danger solid" aria-disabled={busy} onClick={confirmed}>
        {say('confirm')}
      </button>{' '}
      <button type="button" ref={safe} onClick={() => setAsking(false)}>
        {say('cancel')}
      </button>
      {error?.mayBeDone && isUnclear(error.status) ? (
        <p class="notice bad" role="alert">
          {say('uncertainAct')}
        </p>
      ) : (
        <Problem error={error} />
      )}
    </fieldset>
  );
}

interface PickerProps {
  label: string;
  hint?: string;
  accept?: string;
  multiple?: boolean;
  take: (files: File[]) => void;
}

/** Files can be chosen, or dropped on it. */
export function FilePicker({ label, hint, accept, multiple, take }: PickerProps): VNode {
  const [isOver, setOver] = useState(false);
  const hover = (event: DragEvent): void => {
    event.preventDefault();
    setOver(event.type === 'dragover');
    if (event.type === 'drop') take([...(event.dataTransfer?.files ?? [])]);
  };
  const chosen = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    take([...(input.files ?? [])]);
    input.value = '';
  };
  return (
    <label class={isOver ? 'picker over' : 'picker'} onDragOver={hover} onDragLeave={hover} onDrop={hover}>
      <strong>{label}</strong> {hint && <small>{hint}</small>}
      <input type="file" accept={accept} multiple={multiple} disabled={!useReady()} onChange={chosen} />
    </label>
  );
}
