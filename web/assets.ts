/** The languages that have phrases. A page in any other has English ones. */
export const PHRASE_LANGUAGES = ['en', 'es', 'fr', 'nl', 'de'] as const;

/** Synthesis compiles the scripts and style sheets, and copies all of these into the `meta` function's bundle. */
export const ASSETS = [
  './web/styles/catalogue.css',
  './web/browser/app.ts',
  './web/browser/staff.ts',
  ...PHRASE_LANGUAGES.map((language) => `./web/phrases/${language}.json`),
];

/** A digest of them all, which the bundler writes in. */
export const assetsVersion = (): string => process.env.ASSETS_VERSION ?? '';
