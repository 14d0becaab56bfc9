import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { signIn, signOut } from '../client/api.ts';
import { ApiError } from '../client/api-error.ts';
import { leaveFor, useAction, useReady } from '../client/hooks.ts';
import { Problem } from '../forms/problem.tsx';
import { urlOf, useView } from '../parts/view.ts';

function Credentials({ username, then }: { username?: string; then: () => void }): VNode {
  const { say } = useView();
  const { busy, error, run } = useAction();
  const send = (event: Event): void => {
    event.preventDefault();
    const given = new FormData(event.currentTarget as HTMLFormElement);
    void run(() => signIn(`${given.get('username')}`.trim(), `${given.get('password')}`).then(then));
  };
  // With this method, a form whose script has not come goes nowhere, rather than putting the password in a URL.
  return (
    <form class="form" method="dialog" aria-label={say('signIn')} onSubmit={send}>
      <label class="field">
        {say('username')}
        <input
          name="username"
          autocomplete="username"
          autocapitalize="none"
          defaultValue={username}
          readOnly={!!username}
          required
        />
      </label>
      <label class="field">
        {say('password')}
        <input name="password" type="password" autocomplete="current-password" required />
      </label>
      {error?.status === 401 ? (
        <p class="notice bad" role="alert">
          {say('wrongPassword')}
        </p>
      ) : (
        <Problem error={error} />
      )}
      <button type="submit" class="primary" disabled={!useReady()} aria-disabled={busy}>
        {say('signIn')}
      </button>
    </form>
  );
}

/** Without `next`, it shows the same page again. */
export function SignIn({ next }: { next?: string }): VNode {
  return <Credentials then={() => (next ? location.replace(next) : location.reload())} />;
}

export function SignOut(): VNode {
  const view = useView();
  return (
    <button type="button" disabled={!useReady()} onClick={() => signOut().then(() => leaveFor(urlOf(view, '')))}>
      {view.say('signOut')}
    </button>
  );
}

/** Over the page, which keeps all that has been typed into it. */
export function SignInAgain({ onClose }: { onClose: (refusal?: ApiError) => void }): VNode {
  const { say, viewer } = useView();
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>('[type=password]')?.focus();
  }, []);
  const closed = (): void => onClose(dialog.current?.returnValue ? undefined : new ApiError(401));
  return (
    <dialog class="panel" ref={dialog} aria-labelledby="session-ended" onClose={closed}>
      <h2 id="session-ended">{say('sessionEnded')}</h2>
      <p>{say('sessionEndedHint')}</p>
      <Credentials username={viewer?.username} then={() => dialog.current?.close('signed in')} />
      <button type="button" class="quiet" onClick={() => dialog.current?.close()}>
        {say('cancel')}
      </button>
    </dialog>
  );
}
