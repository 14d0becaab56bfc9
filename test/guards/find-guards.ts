import ts from 'typescript';

/** The source that writes, or decides who may. The rest only reads, parses or renders. */
export const WRITE_PATHS =
  /^(functions\/(?!meta)|shared\/(search\/(replica|upkeep)|accounts|aws|books|chapters|copies|covers|shelves|reading-lists|policy|patrons|lending|stocktakes|bin|renames|reversals|merges|enrichments|webhooks|positions|lookup\/(seat|turns)|import\/lookup\/fill|duplicates\/(dismissals|duplicates)|files|tasks|export|rooms|upkeep|conditions|http\/(idempotency|task-requests|middleware\/(authentication|client-limit))|import\/(lending\/(claims|files|import-)|import-(batch|row|copies)|matching\/(find-book|import-target)|publication-(import|file))))/;

const CHECKS = /^(check[A-Z]\w*|refuseIf\w+|found|validate)$/;
/** These matter without throwing. */
const PRECAUTIONS = /^(awaitBookChore|clearIfOrphaned|sleep)$/;

/** The outermost of these gives a guard its name. */
const NAMED = [ts.SyntaxKind.FunctionDeclaration, ts.SyntaxKind.VariableDeclaration, ts.SyntaxKind.ClassDeclaration];

const ancestors = (node) => (node.parent ? [node.parent, ...ancestors(node.parent)] : []);
const calleeOf = (node) => (ts.isCallExpression(node) ? node.expression.getText() : '');
const memberOf = (object, name) => object.properties.find((member) => member.name?.getText() === name);

/** A refusal, or an early way out. Passing an error on is neither. */
function isWayOut(statement) {
  const last = ts.isBlock(statement) ? statement.statements.at(-1) : statement;
  if (ts.isThrowStatement(last)) return !/^(error|failure|result)/.test(last.expression.getText());
  if (ts.isReturnStatement(last))
    return !last.expression || /^('invalid'|await cancelTask)/.test(last.expression.getText());
  return /^errors\.push/.test(last.getText());
}

function isOfReadingRoute(property) {
  const method = memberOf(property.parent, 'method')?.initializer?.getText();
  return (
    method === "'GET'" || calleeOf(property.parent.parent) === 'collection' || !!memberOf(property.parent, 'sorts')
  );
}

/** The kind of guard that a node is, if any, and the part of it to hand to that kind's switch. */
function guardAt(node) {
  const named = (name) => node.name?.getText() === name && ts.isObjectLiteralExpression(node.parent);
  if (ts.isIfStatement(node) && isWayOut(node.thenStatement)) return ['refusal', node.expression];
  if (named('expect')) return ['condition', node.initializer ?? node.name, node.initializer ? '' : 'expect: '];
  if (named('access') && !isOfReadingRoute(node) && node.initializer.getText() !== "'anyone'")
    return ['role', node.initializer];
  if (calleeOf(node) === 'readLock') return ['lock', node];
  if (/^get(Together|Landed|EachLanded)$/.test(calleeOf(node))) return ['wait', node.expression];
  const isStatement =
    node.parent && ts.isExpressionStatement(ts.isAwaitExpression(node.parent) ? node.parent.parent : node.parent);
  if (!isStatement) return undefined;
  if (PRECAUTIONS.test(calleeOf(node))) return ['precaution', node, '', '() => '];
  if (!CHECKS.test(calleeOf(node))) return undefined;
  return node.getText().includes('await ') ? ['check', node, 'await ', 'async () => '] : ['check', node, '', '() => '];
}

/** Puts a switch on each guard of a file, and adds it to `guards`. A guard's name outlives edits around it. */
export function withSwitches(path, text, guards) {
  const insertions = [];
  const visit = (node) => {
    const [kind, part, before = '', inside = ''] = guardAt(node) ?? [];
    if (kind) {
      const around = ancestors(node).findLast((one) => NAMED.includes(one.kind));
      const route = kind === 'role' && memberOf(node.parent, 'id')?.initializer.getText();
      const code = (kind === 'wait' ? node : kind === 'condition' ? node.parent : part).getText().replace(/\s+/g, ' ');
      const name = `${path.split('/').slice(-2).join('/')} ${route || around?.name.getText()}: ${code.slice(0, 70).trim()}`;
      const twins = guards.filter((guard) => guard.name.startsWith(name)).length;
      insertions.push([part.getStart(), `${before}switches.${kind}(${guards.length}, ${inside}`], [part.end, ')']);
      guards.push({ id: guards.length, kind, room: path.split('/')[1], name: twins ? `${name} (${twins + 1})` : name });
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  if (insertions.length === 0) return text;
  const switched = insertions
    .reverse()
    .sort(([a], [b]) => b - a)
    .reduce((all, [at, addition]) => all.slice(0, at) + addition + all.slice(at), text);
  return `import * as switches from '${'../'.repeat(path.split('/').length - 1)}test/guards/switches.ts';\n${switched}`;
}
