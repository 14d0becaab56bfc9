import { type FunctionComponent, h, hydrate, render, type VNode } from 'preact';
import { connect, pause } from '../client/api.ts';
import type { ApiError } from '../client/api-error.ts';
import { SignInAgain } from '../islands/sign-in.tsx';
import { type Setting, ViewContext } from '../parts/view.ts';
import { type Phrases, speaker } from '../phrases/say.ts';
import { isStale, watchPage } from './page-events.ts';

const setting: Setting = JSON.parse(document.body.dataset.setting ?? '');

async function fetchPhrases(attempt: number = 1): Promise<Phrases> {
  const url = new URL(`${setting.language}.json${new URL(import.meta.url).search}`, import.meta.url);
  const response = await fetch(url).catch(() => undefined);
  if (response?.ok) return response.json();
  await pause(2 ** attempt / 4);
  return fetchPhrases(attempt + 1);
}

const view = { ...setting, say: speaker(await fetchPhrases(), setting.language) };
const inView = (child: VNode): VNode => h(ViewContext.Provider, { value: view }, child) as VNode;

let asking: Promise<void> | undefined;

/** However many calls are waiting, the person is asked once. */
function askToSignIn(): Promise<void> {
  asking ??= new Promise((resolve, reject) => {
    const holder = document.body.appendChild(document.createElement('div'));
    const onClose = (refusal?: ApiError): void => {
      render(null, holder);
      holder.remove();
      asking = undefined;
      if (refusal) reject(refusal);
      else resolve();
    };
    render(inView(h(SignInAgain, { onClose }) as VNode), holder);
  });
  return asking;
}

/** Takes over the page's islands. */
export function start(islands: Record<string, FunctionComponent<never>>): void {
  if (isStale()) {
    location.reload();
    return;
  }
  connect(setting, askToSignIn);
  for (const island of document.querySelectorAll<HTMLElement>('[data-island]')) {
    const component = islands[island.dataset.island ?? ''] as FunctionComponent<object>;
    hydrate(inView(h(component, JSON.parse(island.dataset.props ?? '')) as VNode), island);
  }
  watchPage(setting);
  document.documentElement.classList.add('live');
}
