import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/processes.ts';
import { FULL_SIZE } from '../support/size.ts';
import { folderOf } from './releases.ts';

/** The first release kept them in a folder of their own. */
const API_TESTS = ['test/api/*.test.ts', 'test/*/*.api.test.ts'];

/** Whether today's suite has a release's file as it was, with all of the tests' own code that it imports. */
function isUnchanged(folder, path, seen = new Set(['test/support/stack.ts'])) {
  if (seen.has(path)) return true;
  seen.add(path);
  const text = readFileSync(join(folder, path), 'utf8');
  if (!existsSync(join(ROOT, path)) || readFileSync(join(ROOT, path), 'utf8') !== text) return false;
  const imported = [...text.matchAll(/ from '(\.[^']+)';/g)].map(([, target]) => join(dirname(path), target));
  return imported.filter((one) => one.startsWith('test/')).every((one) => isUnchanged(folder, one, seen));
}

/** Those of a release's API tests that today's suite does not run already. */
export function apiTestsOf(commit) {
  const cwd = folderOf(commit);
  return globSync(API_TESTS, { cwd })
    .filter((path) => FULL_SIZE || !isUnchanged(cwd, path))
    .map((path) => relative(ROOT, join(cwd, path)));
}

/** The plain tests and groups at the top of a file, each as its text with that of every declaration there that it depends on. */
function testsIn(path) {
  const { statements } = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  const declarations = statements.filter((one) => ts.isVariableStatement(one) || ts.isFunctionDeclaration(one));
  const namesOf = (one) =>
    (one.declarationList?.declarations ?? [one]).flatMap(({ name }) => name.getText().match(/\w+/g));
  const hooks = statements.map((one) => one.getText()).filter((text) => text.startsWith('before'));
  return statements
    .filter((one) => /^(test|describe)\(/.test(one.getText()))
    .map((one) => {
      const texts = new Set([one.getText(), ...hooks]);
      for (const text of texts) {
        const words = new Set(text.match(/\w+/g));
        for (const used of declarations) if (namesOf(used).some((name) => words.has(name))) texts.add(used.getText());
      }
      const isGroup = one.getText().startsWith('describe');
      return { name: one.expression.arguments[0].text, isGroup, text: [...texts].join().replace(/\s/g, '') };
    });
}

/** By file, the names of a release's tests and groups that today's suite has word for word. */
export function repeatedTestsOf(commit) {
  const todays = FULL_SIZE ? [] : globSync(API_TESTS, { cwd: ROOT }).flatMap((path) => testsIn(join(ROOT, path)));
  const texts = new Set(todays.map(({ text }) => text));
  const repeated = {};
  for (const path of apiTestsOf(commit).map((one) => join(ROOT, one))) {
    const its = testsIn(path);
    // A group may build on what the tests above it have stored.
    const isFlat = !/^describe/m.test(readFileSync(path, 'utf8'));
    repeated[path] = its.filter(({ text, isGroup }) => texts.has(text) && (isGroup || isFlat)).map(({ name }) => name);
  }
  return repeated;
}
