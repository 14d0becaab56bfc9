/** Set by a caller that knows the bundles in the output folder to be of today's code. */
export const KEEP_BUNDLES = 'shelfstack:keepBundles';
