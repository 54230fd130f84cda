import { physics } from '../../model/physics.ts';
import { valueSchema as value } from '../../problem/schema-geometry.ts';
import { may } from '../../problem/schema.ts';
import { isSupport } from '../conditions/support.ts';
import { endsPicked } from './truss-ends.ts';
import { Truss } from './truss.ts';

/** Trusses, which move with the bodies around them. */
export const structures = physics(
  { body: { area: may(value, 'Cross-section of a truss.') } },
  {
    mechanical: true,
    methods: { truss: { noun: 'a truss', keys: ['material', 'initial', 'area'] } },
    readBody(entry, spec) {
      const [isTruss, isLine] = [spec.method === 'truss', spec.shape.kind === 'line'];
      if (isTruss && !isLine) entry.get('shape').fail('a truss is a line', 'Give "line: [from, to]".');
      if (isTruss) spec.area = entry.get('area').positive();
      else entry.forbid(['area'], 'belongs to a truss');
      if (isLine && !isTruss) entry.get('shape').fail('a line has no volume', 'Add "method: truss".');
    },
    create: (model) => [
      ...model.problem.bodies.filter(({ method }) => method === 'truss').map((spec) => new Truss(model, spec)),
      {
        // A support that picks only the ends of trusses holds them through the bodies around them, while those are active.
        attach(condition) {
          const ends = endsPicked(condition.spec, model.problem.bodies);
          if (isSupport(condition)) for (const body of model.bodies) condition.holdPoints(body, ends);
          return ends.length > 0;
        },
      },
    ],
  },
);
