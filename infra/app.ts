import { App, Stack } from 'aws-cdk-lib';
import { domainInContext } from './domain.ts';
import { Shelfstack } from './shelfstack.ts';

const app = new App();
const stack = new Stack(app, app.node.tryGetContext('stackName') ?? 'Shelfstack', {
  description: 'Shelfstack: a book catalogue and file service',
});
new Shelfstack(stack, 'Shelfstack', { domain: domainInContext(stack) });
