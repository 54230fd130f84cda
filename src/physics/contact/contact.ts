import type { Model } from '../../model/model.ts';
import type { Extension } from '../../model/physics.ts';
import { Contact } from './interaction.ts';
import { Rigid } from './rigid.ts';

/** The rigid bodies come first, because a contact needs to know how they move. */
export async function contactExtensions(model: Model): Promise<Extension[]> {
  const { bodies, interactions } = model.problem;
  const rigids: Rigid[] = [];
  for (const spec of bodies) if (spec.method === 'rigid') rigids.push(await Rigid.create(model, spec));
  const contacts = interactions.filter(({ kind }) => kind === 'contact');
  return [
    ...rigids,
    ...contacts.map((spec) => new Contact(model, spec, contacts, rigids)),
    ...rigids.map((rigid) => ({ terms: () => rigid.reactionTerms() })),
  ];
}
