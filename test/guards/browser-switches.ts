// The pages share a few files with the functions. In a browser, every guard stays in place.

export const refusal = (_id, holds) => holds;
export const check = (_id, call) => call();
export const precaution = (_id, call) => call();
