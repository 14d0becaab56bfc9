import { seriesBracketAt } from '../cells/series-cell.ts';
import { wordsOf } from '../cells/vocabulary.ts';

// The numbers in a title, however they are written.

const ROMAN = 'i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx'.split(' ');
const SPELT = 'one two three four five six seven eight nine ten eleven twelve'.split(' ');
const ORDINAL = ['first', 'second', 'third', 'fourth', 'fifth', 'sixth', 'seventh', 'eighth', 'ninth', 'tenth'];
const COUNTING =
  /^(v|vol|volume|volumen|book|bk|part|pt|no|band|bd|teil|tome|tomo|tom|t|deel|том|часть|книга|cilt|ed|edn|edition|aufl|auflage|druk)$/;

/** "2nd ed.", "Second edition" and "II" are one number. */
export function numberKeyOf(text: string): string {
  const words = wordsOf(text);
  const numbers = words
    .filter((word, n) => (n === words.length - 1 && word === 'v' ? true : !COUNTING.test(word)))
    .map((word) => {
      const spelt = [ROMAN, SPELT, ORDINAL].map((all) => all.indexOf(word) + 1).find(Boolean);
      return String(spelt ?? word.replace(/^0*([1-9]\d*|0)(st|nd|rd|th|e|a)?$/, '$1'));
    });
  return numbers.join(' ');
}

export const withoutSeries = (title: string): string => title.slice(0, seriesBracketAt(title));

/** "Naruto, Vol. 2" is the stem "naruto" and the volume 2. */
export function volumeIn(title: string): { stem: string; volume?: string } {
  const words = wordsOf(
    withoutSeries(title)
      .replace(/第? ?(\d{1,4}) ?[巻卷冊册]/g, ' vol $1 ')
      .replace(/[(（ ]([上中下])[巻卷]?[)）]?$/, (_, half: string) => ` vol ${'上中下'.indexOf(half) + 1}`),
  );
  const isNumber = (word: string | undefined): boolean => word !== undefined && /^\d{1,3}$/.test(numberKeyOf(word));
  const named = words.findIndex((word, n) => n > 0 && COUNTING.test(word) && isNumber(words[n + 1]));
  if (named !== -1) return { stem: words.slice(0, named).join(' '), volume: numberKeyOf(words[named + 1] ?? '') };
  return words.length > 1 && isNumber(words.at(-1))
    ? { stem: words.slice(0, -1).join(' '), volume: numberKeyOf(words.at(-1) ?? '') }
    : { stem: words.join(' ') };
}

const HAN_NUMBER = /[一二三四五六七八九十]+(?=[年学學级級册冊卷巻集部辑輯期回])|(?<=第)[一二三四五六七八九十]+/g;
const HAN_DIGITS = '一二三四五六七八九';

function hanValue(text: string): number {
  const [tens = '', units] = text.split('十');
  const digit = (character: string): number => (character ? HAN_DIGITS.indexOf(character) + 1 : 0);
  return units === undefined ? digit(tens) : 10 * (digit(tens) || 1) + digit(units);
}

/** A number before one of these says which printing it is, and not which book. */
const OF_AN_EDITION = /^(anniversary|ed|edn|edition|aufl|auflage|druk|edicion|edisi)$/;

export interface Numbered {
  /** In their order, in digits. */
  numbers: string[];
  /** The other words. */
  words: string[];
}

/** "Grade XI", "Class 11B", "Year Eleven" and "十一年级" all have the number 11. */
export function numbersIn(title: string): Numbered {
  const all = wordsOf(
    withoutSeries(title)
      .replace(HAN_NUMBER, (text) => ` ${hanValue(text)} `)
      .replace(/(?<=\d)[,.](?=\d{3}(?!\d))/g, ''),
  ).flatMap((word) => (/^\d+(st|nd|rd|th)$/.test(word) ? word : word.split(/(?<=\d)(?=\D)|(?<=\D)(?=\d)/)));
  const found: Numbered = { numbers: [], words: [] };
  for (const [n, word] of all.entries()) {
    const key = numberKeyOf(word);
    if (!/^\d+$/.test(key)) found.words.push(word);
    else if (!OF_AN_EDITION.test(all[n + 1] ?? '')) found.numbers.push(key);
  }
  return found;
}
