// Hosts the worker's bundle in a process of its own, so that the process's memory is the worker's.
import { existsSync, readFileSync } from 'node:fs';
import { GCProfiler } from 'node:v8';

/** On Linux, `maxRSS` starts at the peak of the parent process. */
function peakKiB() {
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

const profiler = new GCProfiler();
/** The bytes that survived each full collection, in the heap and in buffers. */
const kept = [];

function noteCollections() {
  for (const { gcType, afterGC } of profiler.stop().statistics) {
    const { usedHeapSize, externalMemory } = afterGC.heapStatistics;
    if (gcType === 'MarkSweepCompact') kept.push(usedHeapSize + externalMemory);
  }
  profiler.start();
}

profiler.start();
// The profiler's own record would grow with the run.
setInterval(noteCollections, 1000).unref();

const { handler } = await import(process.argv[2]);
process.on('message', async (event) => {
  await handler(event);
  process.send({ peakMiB: peakKiB() / 1024, kept });
});
process.send({});
