import { createContext } from 'preact';
import { useCallback, useState } from 'preact/hooks';

/** A form tells how to save it while it has something unsaved, and else tells nothing. */
type Join = (id: string, save?: () => unknown) => void;

/** The forms inside it are saved by the main form's button too. */
export const Companions = createContext<Join | undefined>(undefined);

export function useCompanions(): { join: Join; unsaved: (() => unknown)[] } {
  const [saves, setSaves] = useState<Record<string, (() => unknown) | undefined>>({});
  const join = useCallback<Join>((id, save) => setSaves((before) => ({ ...before, [id]: save })), []);
  return { join, unsaved: Object.values(saves).filter((save) => !!save) };
}
