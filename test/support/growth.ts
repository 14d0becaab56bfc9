import { Fault } from '../../shared/fault.ts';
import { times } from './client.ts';

async function processorTime(read, text) {
  const before = process.threadCpuUsage();
  try {
    await read(text);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
  }
  const { user, system } = process.threadCpuUsage(before);
  return (user + system) / 1000;
}

export const tolerant = (reads) => async (text) => {
  for (const read of reads) await processorTime(read, text);
};

/**
 * Whether an input takes five times as long as sixteen of a sixteenth of its size.
 * A slow run may be the compiler's or the collector's doing, so it has to be slow three times.
 */
export async function outgrows(read, make, size) {
  for (let attempt = 0; attempt < 3; attempt++) {
    const large = await processorTime(read, await make(size));
    if (large < 30) return false;
    const sixteenth = await make(size / 16);
    if (large < 5 * 8 * (await processorTime(tolerant(times(2, () => read)), sixteenth))) return false;
  }
  return true;
}
