import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { recall, remember } from '../client/remembered.ts';
import { urlOf, useView, type View } from '../parts/view.ts';

/** By paragraph, which is the same place at any size of text or screen. */
interface Place {
  chapterId: string;
  paragraph: number;
}

const [SMALLEST, USUAL, LARGEST] = [0, 2, 6];

const paragraphs = (): Element[] => [...document.querySelectorAll('.chapter > p')];
const underBar = (): number => document.querySelector('.reading-bar')?.getBoundingClientRect().height ?? 0;

/** The first paragraph that is in view, or -1 at the top of the page. */
const paragraphInView = (): number =>
  scrollY < 10 ? -1 : paragraphs().findIndex((one) => one.getBoundingClientRect().bottom > underBar() + 10);

function showAt(size: number, paragraph: number): void {
  document.querySelector('.chapter')?.setAttribute('data-size', `${size}`);
  const top = paragraphs()[paragraph]?.getBoundingClientRect().top;
  if (top !== undefined) scrollBy(0, top - underBar());
}

// A book has a place in each chapter, and one of them is where "Continue" leads.
type Places = Record<string, number>;

function paragraphKept(view: View, bookId: string, chapterId: string): number {
  const last = recall<Place>(view, bookId);
  return last?.chapterId === chapterId ? last.paragraph : (recall<Places>(view, `${bookId} places`)?.[chapterId] ?? -1);
}

function keepPlace(view: View, bookId: string, place: Place): void {
  const all = [recall<Place>(view, bookId), place].flatMap((one) => (one ? [[one.chapterId, one.paragraph]] : []));
  remember(view, `${bookId} places`, { ...recall<Places>(view, `${bookId} places`), ...Object.fromEntries(all) });
  remember(view, bookId, place);
}

/** Reading is moving through the text, or turning to the next chapter. To open or leave a page is not. */
function followReading(view: View, bookId: string, chapterId: string): void {
  let paragraph = paragraphInView();
  let timer: number | undefined;
  const keep = (): void => {
    const wasMoving = timer !== undefined;
    clearTimeout(timer);
    timer = undefined;
    if (!wasMoving || paragraphInView() === paragraph) return;
    paragraph = paragraphInView();
    keepPlace(view, bookId, { chapterId, paragraph });
  };
  const keepSoon = (): void => {
    clearTimeout(timer);
    timer = window.setTimeout(keep, 200);
  };
  if (!recall(view, bookId)) keepPlace(view, bookId, { chapterId, paragraph });
  addEventListener('scroll', keepSoon, { passive: true });
  addEventListener('pagehide', keep);
  const next = document.querySelector<HTMLElement>('.turn .next');
  next?.addEventListener('click', () => {
    const following = next.dataset.chapter ?? '';
    keep();
    keepPlace(view, bookId, { chapterId: following, paragraph: paragraphKept(view, bookId, following) });
  });
}

/** Sets the size of the chapter that the server has drawn, and keeps the place in it. */
export function ReadingControls({ bookId, chapterId }: { bookId: string; chapterId: string }): VNode {
  const view = useView();
  const [size, setSize] = useState<number>();
  useEffect(() => {
    const chosen = recall<number>(view, 'size') ?? USUAL;
    history.scrollRestoration = 'manual';
    showAt(chosen, paragraphKept(view, bookId, chapterId));
    setSize(chosen);
    followReading(view, bookId, chapterId);
  }, []);
  const button = (label: 'smaller' | 'larger', step: number, end: number): VNode => {
    const resize = (): void => {
      const next = Math.min(LARGEST, Math.max(SMALLEST, (size ?? USUAL) + step));
      showAt(next, paragraphInView());
      remember(view, 'size', next);
      setSize(next);
    };
    return (
      <button
        type="button"
        class={`quiet ${label}`}
        aria-label={view.say(label)}
        disabled={size === undefined}
        aria-disabled={size === end}
        onClick={resize}
      />
    );
  };
  return (
    <>
      {button('smaller', -1, SMALLEST)}
      {button('larger', 1, LARGEST)}
    </>
  );
}

interface StartProps {
  bookId: string;
  /** The chapters that are known to exist, and whether those are all. */
  chapterIds: string[];
  isWhole: boolean;
}

export function StartReading({ bookId, chapterIds, isWhole }: StartProps): VNode {
  const view = useView();
  const [kept, setKept] = useState<string>();
  useEffect(() => {
    const update = (): void => setKept(recall<Place>(view, bookId)?.chapterId);
    update();
    // Back brings the page as it was, and another tab may have read on.
    for (const event of ['pageshow', 'storage']) addEventListener(event, update);
  }, []);
  const resumed = kept && (!isWhole || chapterIds.includes(kept)) ? kept : undefined;
  return (
    <a class="button primary" href={urlOf(view, `/books/${bookId}/chapters/${resumed ?? chapterIds[0]}`)}>
      {view.say(resumed ? 'continueReading' : 'startReading')}
    </a>
  );
}
