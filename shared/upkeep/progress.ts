/** Told how far a stage of the work has come. */
export type OnProgress = (stage: string, done: number, of: number, unit?: 'bytes') => void;

/** Gives what to call with each further count of bytes. `of` may be an estimate. */
export function countingBytes(
  stage: string,
  from: number,
  of: number,
  onProgress: OnProgress,
): (count: number) => void {
  let done = from;
  return (count) => {
    done += count;
    onProgress(stage, done, Math.max(done, of), 'bytes');
  };
}
