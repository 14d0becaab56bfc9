/** AWS leaves path parameters encoded. SAM has decoded them, which matters only to a barcode; its page says how. */
export function decoded(value: string): string {
  try {
    return decodeURIComponent(value).toWellFormed();
  } catch {
    return value.toWellFormed();
  }
}

const isParameter = (step: string): boolean => step.startsWith('{');

function fits(template: string[], steps: string[]): boolean {
  return template.length === steps.length && template.every((step, n) => step === steps[n] || isParameter(step));
}

/** Sorts a fixed step before a parameter, from the left, as the gateway does. */
const rankOf = (template: string[]): string => template.map((step) => Number(isParameter(step))).join('');

export interface Matched {
  /** The route's path as declared, such as `/v1/books/{id}`. */
  resource: string;
  params: Record<string, string>;
}

/** The declared path that an encoded one belongs to, if any. */
export function matchPath(routes: readonly { path: string }[], path: string): Matched | undefined {
  const steps = path.split('/');
  const [best] = routes
    .map((route) => route.path.split('/'))
    .filter((template) => fits(template, steps))
    .sort((a, b) => rankOf(a).localeCompare(rankOf(b)));
  if (!best) return undefined;
  const named = best.flatMap((step, n) => (isParameter(step) ? [[step.slice(1, -1), decoded(steps[n] ?? '')]] : []));
  return { resource: best.join('/'), params: Object.fromEntries(named) };
}
