/** A reason not to go on, in words for the operator. */
export class Refusal extends Error {}

/** Told how far a stage of the work has come. */
export type OnProgress = (stage: string, done: number, of: number, unit?: 'bytes') => void;
