import { appendFileSync } from 'node:fs';
import { getEnvironmentData } from 'node:worker_threads';
import { getItem } from '../../shared/aws/reads.ts';

// Bundled into a copy of the functions. Each switch notes that its guard has mattered, unless it is the one turned off.

// Functions, not constants, since a route can be declared before this module has been evaluated.
function given() {
  return JSON.parse(getEnvironmentData('guards') ?? process.env.GUARDS ?? '{}');
}

function isOff(id) {
  return given().off === id;
}

export function note(id) {
  const { log } = given();
  if (log) appendFileSync(log, `${id} ${Date.now()}\n`);
}

function always() {
  return { expression: 'attribute_exists(pk) OR attribute_not_exists(pk)' };
}

export function refusal(id, holds) {
  if (holds) note(id);
  return holds && !isOff(id);
}

export function check(id, call) {
  if (isOff(id)) return undefined;
  const refused = (error) => {
    note(id);
    throw error;
  };
  try {
    const result = call();
    return result instanceof Promise ? result.catch(refused) : result;
  } catch (error) {
    return refused(error);
  }
}

export function precaution(id, call) {
  note(id);
  return isOff(id) ? undefined : call();
}

/** The condition gets a clause that always holds, by which the test's side knows it when it fails. */
export function condition(id, expectation) {
  if (isOff(id)) return always();
  return { ...expectation, expression: `(${expectation.expression}) AND attribute_not_exists(guard${id})` };
}

export function role(id, access) {
  note(id);
  return isOff(id) ? ({ admin: 'editor', editor: 'reader', self: 'reader' }[access] ?? 'anyone') : access;
}

export async function lock(id, reading) {
  note(id);
  const writeFor = await reading;
  return (...guarded) => ({ ...writeFor(...guarded), ...(isOff(id) && { expect: always() }) });
}

export function wait(id, read) {
  note(id);
  return isOff(id)
    ? (keys) => (Array.isArray(keys) ? Promise.all(keys.map((key) => getItem(key))) : getItem(keys))
    : read;
}
