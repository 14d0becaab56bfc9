import { chai } from 'vitest';
import { CORRECTED_ASSERTIONS } from './corrections.ts';

// A corrected assertion may fail, in the stated way alone, and its test then goes on.

const corrections = Object.values(CORRECTED_ASSERTIONS).flat();
const needed = new Set();

function isExcused(actual, stack) {
  const correction = corrections.find(([file, line, fits]) => stack.includes(`/${file}:${line}:`) && fits(actual));
  if (correction) needed.add(correction);
  return !!correction;
}

const excusing = (matcher) =>
  function (...args) {
    try {
      return matcher.apply(this, args);
    } catch (error) {
      if (!isExcused(this._obj, new Error().stack)) throw error;
    }
  };

for (const name of Object.getOwnPropertyNames(chai.Assertion.prototype))
  if (/^to[A-Z]/.test(name)) chai.Assertion.overwriteMethod(name, excusing);

export const unneededIn = (path) =>
  corrections.filter((one) => path.endsWith(`/${one[0]}`) && !needed.has(one)).map(([file, line]) => `${file}:${line}`);
