import * as z from 'zod';
import { physics } from '../../model/physics.ts';
import { valueSchema as value } from '../../problem/schema-geometry.ts';
import { may, pair } from '../../problem/schema.ts';
import { Contact } from './interaction.ts';
import { Rigid } from './rigid.ts';

const KEYS = {
  interaction: {
    contact: may(pair, 'Two bodies that may touch, slide and part, or one body twice.'),
    friction: may(value, 'Coulomb coefficient, not an angle. Default: 0.'),
    'press-fit': may(z.boolean(), 'true presses an initial overlap out over the first stage that has both bodies.'),
  },
};

/** Contact with friction, and the rigid bodies that it may meet. */
export const contact = physics(KEYS, {
  mechanical: true,
  methods: { rigid: { noun: 'a rigid body', keys: [] } },
  interaction: 'contact',
  readInteraction(entry, spec, [a, b]) {
    if (spec.kind !== 'contact') entry.forbid(['friction', 'press-fit'], 'belongs to a contact');
    if (a === b) entry.forbid(['press-fit'], 'needs two different bodies');
    if (a === b && (a.method !== 'fem' || a.convert))
      entry.fail(
        `"${a.name}" cannot have contact with itself, which needs elements that do not convert to points`,
        'Give it `method: fem` and no `convert`, or make the two sides separate bodies with a `contact` between them.',
      );
    spec.pressFit = entry.get('press-fit').value;
    const friction = (spec.friction = entry.get('friction').between(0, Infinity, 0));
    if (friction > 3)
      entry
        .get('friction')
        .warn(`${friction} is taken as a coefficient; for an angle write tan(${friction} * pi / 180)`);
  },
  // The rigid bodies come first, because a contact needs to know how they move.
  async create(model) {
    const { bodies, interactions } = model.problem;
    const rigids: Rigid[] = [];
    for (const spec of bodies) if (spec.method === 'rigid') rigids.push(await Rigid.create(model, spec));
    const contacts = interactions.filter(({ kind }) => kind === 'contact');
    return [
      ...rigids,
      ...contacts.map((spec) => new Contact(model, spec, contacts, rigids)),
      ...rigids.map((rigid) => ({ terms: () => rigid.reactionTerms() })),
    ];
  },
});
