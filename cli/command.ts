import type { ParseArgsOptionsConfig } from 'node:util';

export const EXIT = { ok: 0, failed: 1, usage: 2, rowsRejected: 3, flawed: 3 } as const;

/** A failure that needs one line, and no stack trace. */
export class CliError extends Error {
  readonly exitCode: number;

  constructor(message: string, exitCode: number = EXIT.failed) {
    super(message);
    this.exitCode = exitCode;
  }
}

export interface Arguments {
  operands: string[];
  text: (name: string) => string | undefined;
  texts: (name: string) => string[];
  flag: (name: string) => boolean;
}

export interface Command {
  /** Shown for `--help`. */
  help: string;
  options: ParseArgsOptionsConfig;
  operands: [least: number, most: number];
  /** Gives the exit code. */
  run: (given: Arguments) => Promise<number>;
}

/** Standard output has the result, as JSON or for people. Progress and errors go to standard error. */
export function printResult(given: Arguments, data: unknown, text: string): void {
  console.log(given.flag('json') ? JSON.stringify(data, null, 2) : printable(text));
}

/** Text from a file or a server must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}

/** For a line that quotes such text, which must not be able to begin another. */
export function printableLine(text: string): string {
  return printable(text.replace(/[\r\n\u2028\u2029]+/g, ' '));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
