import { divisible } from '../settings.ts';

// What one request may read, in rows and in DynamoDB's read units. docs/performance.md states the ceilings.

/** The most listing rows that one request examines. */
export const ROW_BUDGET: number = divisible(50_000);
/** The share of them that may go into counting, which leaves enough to fill a page of a list too long to count. */
export const COUNTING_BUDGET: number = divisible(45_000);

/** Counting gives up at this many units, and filling a page at the next. Fetching a page's books takes up to 3,400 more. */
export const COUNTING_UNITS = 38_000;
export const LISTING_UNITS = 43_000;
/** Past this no read begins, whatever it is for. Those under way cannot take a request to the ceiling of 50,000. */
export const MOST_UNITS = 47_000;
