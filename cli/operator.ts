import { readFile } from 'node:fs/promises';

import { CloudFormationClient, DescribeStacksCommand } from '@aws-sdk/client-cloudformation';
import { endpointFile, offlineEnvironment, withoutAws } from '../infra/local/offline.ts';
import { endAllKeys } from '../shared/accounts/api-keys/keyring.ts';
import { addSigningKey, discardSigningKeys } from '../shared/accounts/signing-keys.ts';
import { NEW_USER } from '../shared/accounts/user.ts';
import { ensureAdmin } from '../shared/accounts/users.ts';
import { clientOptions } from '../shared/aws/client-options.ts';
import { Fault } from '../shared/fault.ts';
import { validate } from '../shared/validation.ts';
import { dynamoEndpoint, environmentOfCdk } from './aws-environment.ts';
import { type Arguments, CliError, type Command, EXIT, printResult } from './command.ts';
import { ask } from './prompt.ts';

// These commands go to the tables directly, with the operator's own AWS credentials, and so need no account in the API.

const STACK_OPTIONS = { stack: { type: 'string' }, prefix: { type: 'string' }, data: { type: 'string' } } as const;
const STACK_HELP = `  --stack NAME        The CloudFormation stack (Shelfstack), in the account and region that cdk deploy would use
  --prefix TEXT       The start of its outputs' keys, if it has several Shelfstacks
  --data DIR          Instead of AWS, the local stack that is running on this folder`;

async function pointAtLocalStack(data: string): Promise<void> {
  const endpoint = await readFile(endpointFile(data), 'utf8').catch(() =>
    Promise.reject(new CliError(`No local stack has run on ${data}.`)),
  );
  process.env = { ...withoutAws(), ...offlineEnvironment(endpoint) };
}

/** Finds the tables from the stack's outputs, does the work there, and gives the API's URL with its result. */
async function onStack<T>(given: Arguments, work: () => Promise<T>): Promise<{ url: string; result: T }> {
  const [data, StackName = 'Shelfstack', prefix = ''] = ['data', 'stack', 'prefix'].map(given.text);
  if (data) await pointAtLocalStack(data);
  else Object.assign(process.env, await environmentOfCdk());
  try {
    process.env.AWS_ENDPOINT_URL_DYNAMODB = await dynamoEndpoint();
    const { Stacks } = await new CloudFormationClient(clientOptions(20)).send(new DescribeStacksCommand({ StackName }));
    const output = (name: string): string => {
      const matching = (Stacks?.[0]?.Outputs ?? []).filter(
        ({ OutputKey }) => OutputKey?.startsWith(prefix) && OutputKey.endsWith(name),
      );
      if (matching.length > 1)
        throw new Error(
          `it has several Shelfstacks; choose with --prefix among ${matching.map(({ OutputKey }) => OutputKey).join(', ')}`,
        );
      if (!matching[0]?.OutputValue) throw new Error(`it has no output ${name}`);
      return matching[0].OutputValue;
    };
    Object.assign(process.env, { USERS_TABLE: output('UsersTable'), SESSIONS_TABLE: output('SessionsTable') });
    return { url: output('ApiUrl'), result: await work() };
  } catch (error) {
    throw new CliError(
      data
        ? `Cannot use the local stack on ${data}; is it running? ${(error as Error).message}`
        : `Cannot use the stack ${StackName} in ${process.env.AWS_REGION}: ${(error as Error).message}`,
    );
  }
}

async function newPassword(): Promise<string> {
  const variable = 'SHELFSTACK_ADMIN_PASSWORD';
  if (process.env[variable]) return process.env[variable];
  const password = await ask('New password: ', variable, true);
  if (password !== (await ask('Again: ', variable, true))) throw new CliError('The passwords differ.', EXIT.usage);
  return password;
}

export const admin: Command = {
  help: `Usage: shelfstack admin [OPTIONS]

Creates an admin. A user who exists is made an admin and given the new password, which ends their sessions and API keys.

  --username NAME     (admin)
${STACK_HELP}

The password is asked for, or read from SHELFSTACK_ADMIN_PASSWORD.`,
  options: { ...STACK_OPTIONS, username: { type: 'string' } },
  operands: [0, 0],
  run: async (given) => {
    const user = { username: given.text('username') ?? 'admin', password: await newPassword() };
    try {
      validate(NEW_USER, user);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new CliError(
        `${error.record.errors?.map(({ field, message }) => `${field}: ${message}`).join('; ')}`,
        EXIT.usage,
      );
    }
    const { url, result } = await onStack(given, () => ensureAdmin(user));
    const done =
      result === 'created' ? `Created the admin ${user.username}` : `Reset the password of the admin ${user.username}`;
    printResult(given, { url, username: user.username, result }, `${done}. Sign in with: npx shelfstack login ${url}`);
    return EXIT.ok;
  },
};

export const rotateKeys: Command = {
  help: `Usage: shelfstack rotate-keys [OPTIONS]

Makes a new signing key now. Keys also rotate by themselves, every week.

  --end-sessions      Discard the old keys, so that every token stops working, and every API key
${STACK_HELP}`,
  options: { ...STACK_OPTIONS, 'end-sessions': { type: 'boolean' } },
  operands: [0, 0],
  run: async (given) => {
    const endedSessions = given.flag('end-sessions');
    const { url } = await onStack(given, async () => {
      if (endedSessions) await discardSigningKeys().then(endAllKeys);
      await addSigningKey();
    });
    printResult(
      given,
      { url, endedSessions },
      `Made a new signing key. ${endedSessions ? 'Every session has ended. So has every API key.' : 'Sessions go on.'}`,
    );
    return EXIT.ok;
  },
};
