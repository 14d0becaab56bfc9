export type { Settings } from '../shared/settings.ts';
export type { Throttle } from './api.ts';
export type { Domain } from './domain.ts';
export { Shelfstack, type ShelfstackProps } from './shelfstack.ts';
