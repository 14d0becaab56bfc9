/** A reason not to go on, in words for the operator. */
export class Refusal extends Error {}
