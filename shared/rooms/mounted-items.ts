import { partsIn } from '../aws/item-kinds.ts';

/** A kind of item that a mounted resource keeps in the catalog table. It is plain data, which every function can be told. */
export interface MountedItem {
  /** What messages call it. */
  noun: string;
  /** Patterns, with a `{name}` for each part that varies. The `pk` begins with `x-` and a fixed word. */
  pk: string;
  sk: string;
  /**
   * For a `pk` whose only part is `{book}` or `{user}`: what the deletion of that book or user does about such items.
   * Only an item with a fixed `sk` can refuse it.
   */
  onDelete?: 'remove' | 'refuse';
}

/** Lambda allows 4 KB for all of a function's environment. */
const MOST_BYTES = 2000;

function flawOf({ pk, sk, onDelete }: MountedItem): string | undefined {
  if (!/^x-[\w-]+(#|$)/.test(pk)) return 'its pk must begin with "x-" and a word, which ends at a "#"';
  const [inPk, inSk] = [partsIn(pk), partsIn(sk)];
  const isNamedWell = (parts: string[]): boolean =>
    new Set(parts).size === parts.length && parts.every((part) => /^\{[a-z]\w*\}$/i.test(part));
  if (!isNamedWell(inPk) || !isNamedWell(inSk)) return 'each part needs a name of its own, in letters and digits';
  if (onDelete && !['{book}', '{user}'].includes(inPk.join()))
    return 'with onDelete, the only part of its pk must be {book} or {user}';
  if (onDelete === 'refuse' && inSk.length > 0) return 'only an item with a fixed sk can refuse a deletion';
  return undefined;
}

/** The declarations as the functions and the operator's commands are given them. Throws if one cannot work. */
export function encodeMountedItems(items: MountedItem[]): string {
  for (const item of items) {
    const flaw = flawOf(item);
    if (flaw) throw new Error(`The item "${item.noun}" cannot be stored: ${flaw}`);
  }
  const text = JSON.stringify(items);
  if (Buffer.byteLength(text) > MOST_BYTES)
    throw new Error(`The resources' items take more than ${MOST_BYTES} bytes to declare`);
  return text;
}
