import * as z from 'zod';
import { stageKind } from '../analysis/progress.ts';
import { may } from '../problem/schema.ts';
import { march } from './marching.ts';

/** Equilibrium while pore water flows. */
export const consolidation = stageKind({
  keys: { steady: may(z.boolean(), 'Solve for the drained end state.') },
  read(entry, { active, conditions }) {
    const deformable = [...active].filter(({ method }) => method === 'mpm' || method === 'fem');
    const wet = deformable.filter(({ porous }) => porous);
    if (wet.length === 0)
      entry.get('type').fail('consolidation needs a body with pore water', 'Give an active body "formulation: u-pw".');
    const steady = entry.get('steady');
    const drained = [...conditions.values()].some(({ quantity }) => quantity.kind === 'pore-pressure');
    if (steady.value && !drained && wet.length === deformable.length)
      steady.fail('a steady state needs a drained surface', 'Add a "pore-pressure" condition.');
    return { flow: steady.value ? 'steady' : 'transient' };
  },
  drive: march,
});
