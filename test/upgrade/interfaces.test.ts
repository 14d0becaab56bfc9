import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, inject, test } from 'vitest';
import { readTemplate } from '../../infra/local/template.ts';
import { ROOT, run } from '../support/processes.ts';
import { useStack } from '../support/stack.ts';
import { breakingChanges } from './breaking-changes.ts';
import { CORRECTED_DESCRIPTIONS } from './corrections.ts';
import { assemblyOf, openapiOf } from './released-stack.ts';
import { folderOf, RELEASES } from './releases.ts';

const api = useStack();

const entryOf = (root) => join(root, 'infra/index.ts');
const program = ts.createProgram([ROOT, ...RELEASES.map(({ commit }) => folderOf(commit))].map(entryOf), {
  module: ts.ModuleKind.NodeNext,
  strict: true,
  skipLibCheck: true,
});

/** The package's exports, each with the members that the package declares for it, and their types. */
function exportsOf(root) {
  const checker = program.getTypeChecker();
  const isOurs = (member) => !member.declarations[0].getSourceFile().fileName.includes('/node_modules/');
  const isPublic = (member) => !(ts.getCombinedModifierFlags(member.declarations[0]) & ts.ModifierFlags.Private);
  const membersOf = (symbol) =>
    checker
      .getDeclaredTypeOfSymbol(checker.getAliasedSymbol(symbol))
      .getProperties()
      .filter((member) => isOurs(member) && isPublic(member))
      .map((member) => [member.name, checker.typeToString(checker.getTypeOfSymbol(member))]);
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entryOf(root))));
  return Object.fromEntries(exported.map((symbol) => [symbol.name, Object.fromEntries(membersOf(symbol))]));
}

async function commandsOf(root) {
  const cli = async (...args) => (await run(process.execPath, args)).stdout;
  const bin = join(root, 'bin/shelfstack.js');
  const commands = {};
  for (const [, name] of (await cli(bin, '--help')).matchAll(/^ {2}([a-z-]+) /gm)) {
    const variables = (await cli(bin, name, '--help')).match(/SHELFSTACK_\w+/g) ?? [];
    commands[name] = {
      flags: JSON.parse(await cli('--import', join(import.meta.dirname, 'print-flags.js'), bin, name)),
      variables: Object.fromEntries(variables.map((variable) => [variable, true])),
    };
  }
  return commands;
}

const todaysCommands = commandsOf(ROOT);

/** CloudFormation replaces a resource whose logical id, or one of these properties, changes. */
const REPLACED_BY = {
  'AWS::DynamoDB::Table': ['TableName', 'KeySchema', 'LocalSecondaryIndexes', 'ImportSourceSpecification'],
  'AWS::S3::Bucket': ['BucketName', 'ObjectLockEnabled'],
  // The first two make up the API's URL, and the topic has the operator's subscriptions.
  'AWS::ApiGateway::RestApi': [],
  'AWS::ApiGateway::Stage': ['RestApiId', 'StageName'],
  'AWS::SNS::Topic': ['TopicName', 'FifoTopic'],
  'AWS::SQS::Queue': ['QueueName', 'FifoQueue'],
};

function identityOf({ Type, Properties = {}, DeletionPolicy, UpdateReplacePolicy }) {
  const keyTypes = Properties.KeySchema?.map(({ AttributeName }) =>
    Properties.AttributeDefinitions.find((definition) => definition.AttributeName === AttributeName),
  );
  return [Type, DeletionPolicy, UpdateReplacePolicy, keyTypes, REPLACED_BY[Type].map((name) => Properties[name])];
}

function defaultSettings({ Resources }) {
  const { Properties } = Object.values(Resources).find(({ Type }) => Type === 'AWS::Lambda::Function');
  return JSON.parse(Properties.Environment.Variables.SETTINGS);
}

let commandsOfToday;

describe.each(RELEASES)('beside the release $commit', ({ commit }) => {
  const released = {
    openapi: JSON.parse(readFileSync(openapiOf(commit), 'utf8')),
    template: readTemplate(assemblyOf(commit)),
  };

  test('the OpenAPI document has lost nothing, and asks for nothing more', async () => {
    const findings = breakingChanges(released.openapi, (await api.anonymous.get('/openapi.json')).body);
    expect(findings.filter((finding) => !CORRECTED_DESCRIPTIONS[commit]?.[finding])).toEqual([]);
  });

  const BOOKS = (document) => document.paths['/v1/books'];
  test.each([
    ['post /v1/books is gone', (document) => delete BOOKS(document).post],
    ['post /v1/books 201 is gone', (document) => delete BOOKS(document).post.responses[201]],
    ['get /v1/books query q is gone', (document) => BOOKS(document).get.parameters.splice(0)],
    ['Book.pages is gone', ({ components }) => delete components.schemas.Book.properties.pages],
    ['BookInput now requires year', ({ components }) => components.schemas.BookInput.required.push('year')],
    [
      'BookInput.title has a lower maxLength',
      ({ components }) => components.schemas.BookInput.properties.title.maxLength--,
    ],
    [
      'Count.count may now be string',
      ({ components }) => components.schemas.Count.properties.count.type.push('string'),
    ],
  ])('the comparison finds that %s', (finding, change) => {
    const changed = structuredClone(released.openapi);
    change(changed);
    expect(breakingChanges(released.openapi, changed)).toContain(finding);
  });

  test('the construct keeps its props, their types and their defaults, and needs no new one', () => {
    const [old, now] = [exportsOf(folderOf(commit)), exportsOf(ROOT)];
    expect(old.ShelfstackProps).toHaveProperty('locales', 'readonly string[] | undefined');
    expect(now).toMatchObject(old);
    expect(Object.entries(now.ShelfstackProps).filter(([, type]) => !type.endsWith('| undefined'))).toEqual([]);
    const today = readTemplate(join(inject('scratch'), 'assembly'));
    expect(defaultSettings(today)).toMatchObject(defaultSettings(released.template));
  });

  test('the command keeps its commands, flags and variables', async () => {
    const old = await commandsOf(folderOf(commit));
    expect(old.export.flags.output).toEqual({ type: 'string', short: 'o' });
    commandsOfToday ??= await todaysCommands;
    expect(commandsOfToday).toMatchObject(old);
  });

  test('a deploy replaces no table, bucket, queue, topic or URL, and keeps every output', () => {
    const { Resources, Outputs } = readTemplate(join(inject('scratch'), 'assembly'));
    const kept = Object.entries(released.template.Resources).filter(([, { Type }]) => REPLACED_BY[Type]);
    expect(new Set(kept.map(([, { Type }]) => Type))).toEqual(new Set(Object.keys(REPLACED_BY)));
    for (const [id, resource] of kept)
      expect(Resources[id] && identityOf(Resources[id]), id).toEqual(identityOf(resource));
    expect(Outputs).toMatchObject(released.template.Outputs);
  });
});
