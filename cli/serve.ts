import { randomBytes } from 'node:crypto';
import { createWriteStream, existsSync, type WriteStream } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { createAdmin, loadSample } from '../infra/local/first-start.ts';
import { StartupError } from '../infra/local/listening.ts';
import { type LocalStack, type StackOptions, startStack } from '../infra/local/local-stack.ts';
import { SettingsError } from '../infra/resolve-settings.ts';
import { isRecord } from '../shared/validation.ts';
import { type Arguments, CliError, type Command, EXIT, printResult } from './command.ts';

const PARENT = process.ppid;

function portOf(given: Arguments, name: string, fallback: number): number {
  const text = given.text(name) ?? `${fallback}`;
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65_535)
    throw new CliError(`--${name} must be a number from 0 to 65535.`, EXIT.usage);
  return Number(text);
}

async function readConfig(file: string | undefined): Promise<object> {
  try {
    const config: unknown = file === undefined ? {} : JSON.parse((await readFile(file, 'utf8')).replace(/^\uFEFF/, ''));
    if (!isRecord(config)) throw new Error('it is not a JSON object');
    return config;
  } catch (error) {
    throw new CliError(`Cannot read the settings in ${file}: ${(error as Error).message.split('\n')[0]}`, EXIT.usage);
  }
}

function logTo(file: string): StackOptions['log'] {
  let stream: WriteStream | undefined;
  return (name, line) => {
    stream ??= createWriteStream(file);
    stream.write(`${name} ${line}\n`);
    if (line.includes('"level":"ERROR"')) console.error(`${name} ${line}`);
  };
}

/** Starts the stack, sees to a first start, and says how to get in. */
export async function startAndAnnounce(given: Arguments): Promise<LocalStack> {
  const data = resolve(given.text('data') ?? '.shelfstack');
  const stage = given.text('stage');
  if (stage !== undefined && !/^[\w-]+$/.test(stage))
    throw new CliError('--stage takes letters, digits, hyphens and underscores.', EXIT.usage);
  const marker = join(data, 'initialized');
  const isFirst = !existsSync(marker);
  const chosen = process.env.SHELFSTACK_ADMIN_PASSWORD || undefined;
  const password = chosen ?? randomBytes(12).toString('base64url');
  if (isFirst && password.length < 8)
    throw new CliError('SHELFSTACK_ADMIN_PASSWORD must have at least 8 characters.', EXIT.usage);

  const app = given.text('app');
  const tell = (what: string): void => console.error(what);
  const stack = await startStack({
    port: portOf(given, 'port', 3000),
    servicesPort: portOf(given, 'services-port', 0),
    settings: await readConfig(given.text('config')),
    app: app && resolve(app),
    data,
    stage,
    log: logTo(join(data, 'functions.log')),
    tell,
    prepare: async (starting, url) => {
      if (!isFirst) return;
      tell(given.flag('no-sample') ? 'Making the admin…' : 'Making the admin, and adding sample books…');
      await createAdmin(starting, password);
      if (!given.flag('no-sample')) await loadSample(url, password);
      await writeFile(marker, '');
    },
  }).catch((error: Error) =>
    Promise.reject(
      error instanceof StartupError || error instanceof SettingsError ? new CliError(error.message) : error,
    ),
  );
  void stack.triggers.fireSchedules();

  const shown = isFirst && !chosen ? password : undefined;
  const hint = isFirst
    ? 'the password in SHELFSTACK_ADMIN_PASSWORD'
    : `the password of the first start (to reset it: npx shelfstack admin --data ${data})`;
  const text = `Shelfstack is running at ${stack.url}

  Open      ${stack.url} in a browser
  Sign in   admin / ${shown ?? hint}
  Try       curl '${stack.url}/books?q=prince&pretty_print'
  Explore   ${stack.url}/docs
  Data      ${data}

Ctrl-C stops it.`;
  printResult(given, { url: stack.url, data, username: 'admin', password: shown }, text);
  return stack;
}

/** The listeners stay, so that a second signal cannot cut the shutdown short. */
export function interruption(): Promise<void> {
  return new Promise((done) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => done());
    // A signal sent to npm ends the shell that it runs a script in, and goes no further.
    if (process.env.npm_lifecycle_event) setInterval(() => process.ppid !== PARENT && done(), 300).unref();
  });
}

export const serve: Command = {
  help: `Usage: shelfstack serve [OPTIONS]

Runs the synthesized stack on this machine, on loopback only.

  --port N            Port of the API (3000; 0 takes any free one)
  --data DIR          Where the data is kept (.shelfstack)
  --config FILE.json  Settings, such as {"locales": ["sv", "en"]}
  --app FILE          A CDK app of your own, with a stack named Shelfstack
  --no-sample         Start with an empty catalogue
  --stage NAME        Put a stage before /v1, as AWS does
  --services-port N   Port of the local DynamoDB, S3 and SQS (any free one)

A first start creates the user admin, with SHELFSTACK_ADMIN_PASSWORD or a random password.`,
  options: {
    port: { type: 'string' },
    data: { type: 'string' },
    config: { type: 'string' },
    app: { type: 'string' },
    'no-sample': { type: 'boolean' },
    stage: { type: 'string' },
    'services-port': { type: 'string' },
  },
  operands: [0, 0],
  run: async (given) => {
    const stack = await startAndAnnounce(given);
    await interruption();
    await stack.stop();
    return EXIT.ok;
  },
};
