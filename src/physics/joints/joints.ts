import { physics } from '../../model/physics.ts';
import { may, pair } from '../../problem/schema.ts';
import { Bonds } from './bonds.ts';
import { checkNeighbours } from './neighbours.ts';

/** Bonds between bodies that do not share nodes. */
export const joints = physics(
  { interaction: { bond: may(pair, 'Two bodies that are joined.') } },
  {
    mechanical: true,
    interaction: 'bond',
    readInteraction(entry, { kind }, [a, b]) {
      if (kind === 'bond' && a === b) entry.fail(`it names "${a.name}" twice`, 'Name two different bodies.');
    },
    create(model) {
      checkNeighbours(model);
      return [new Bonds(model)];
    },
  },
);
