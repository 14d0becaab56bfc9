import type { View } from './view.ts';

/** The name of a language, in itself unless another is given. */
export function languageName(tag: string, inLanguage: string = tag): string {
  try {
    const name = new Intl.DisplayNames([inLanguage, 'en'], { type: 'language' }).of(tag) ?? tag;
    return name.charAt(0).toUpperCase() + name.slice(1);
  } catch {
    return tag;
  }
}

export const yearText = ({ say }: Pick<View, 'say'>, year: number): string =>
  year < 0 ? say('beforeEra', { year: `${-year}` }) : `${year}`;

export function sizeText({ language }: View, bytes: number): string {
  const power = Math.min(3, Math.max(1, Math.floor(Math.log10(bytes) / 3)));
  const unit = ['kilobyte', 'megabyte', 'gigabyte'][power - 1];
  const amount = Math.ceil((10 * bytes) / 1000 ** power) / 10;
  return amount.toLocaleString(language, { style: 'unit', unit });
}

/** A date without a time, which is the same day everywhere. */
export const dayText = ({ language }: View, day: string): string =>
  new Date(day).toLocaleDateString(language, { dateStyle: 'medium', timeZone: 'UTC' });

/** "5 minutes ago" needs no time zone, which the server does not know. */
export function ageText({ language }: View, time: string): string {
  const minutes = Math.max(0, Math.floor((Date.now() - Date.parse(time)) / 60_000));
  const format = new Intl.RelativeTimeFormat(language, { numeric: 'auto' });
  if (minutes < 60) return format.format(-minutes, minutes === 0 ? 'second' : 'minute');
  const hours = Math.floor(minutes / 60);
  return hours < 48 ? format.format(-hours, 'hour') : format.format(-Math.floor(hours / 24), 'day');
}

/** Such as "in 12 minutes". */
export function waitText({ language }: View, seconds: number): string {
  const format = new Intl.RelativeTimeFormat(language);
  return seconds < 60 ? format.format(seconds, 'second') : format.format(Math.ceil(seconds / 60), 'minute');
}

export const paragraphsOf = (text: string = ''): string[] => text.split(/\n[^\S\n]*\n/).filter((part) => part.trim());
