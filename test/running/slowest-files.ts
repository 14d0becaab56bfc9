import { appendFileSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';

// A reporter that adds each test file's time to TEST_TIMES. Run as a program, it prints the ten slowest.

export default class SlowestFiles {
  onTestModuleEnd(module) {
    const { duration, collectDuration } = module.diagnostic();
    const seconds = ((duration + collectDuration) / 1000).toFixed(1).padStart(6);
    const line = `${seconds} s  ${relative('.', module.moduleId)} (${module.project.name})\n`;
    if (process.env.TEST_TIMES) appendFileSync(process.env.TEST_TIMES, line);
  }
}

if (import.meta.main) {
  const lines = readFileSync(process.env.TEST_TIMES, 'utf8').split('\n');
  const slowest = lines.filter(Boolean).sort((a, b) => Number.parseFloat(b) - Number.parseFloat(a));
  console.log([`The ten slowest of ${slowest.length} test files:`, ...slowest.slice(0, 10)].join('\n'));
}
