import type { FunctionDefinition } from '../../shared/aws/needs.ts';

export const sweeper: FunctionDefinition = {
  name: 'sweeper',
  memoryMiB: 512,
  runs: 'sweeps',
  // The rooms grant the rest.
  needs: { deadLetters: ['ReceiveMessage', 'DeleteMessage'] },
};
