import { App, Stack } from 'aws-cdk-lib';
import { Shelfstack } from 'shelfstack';
import { tips } from './routes.ts';

new Shelfstack(new Stack(new App(), 'Shelfstack'), 'Shelfstack', { resources: [tips] });
