import type { Model } from '../model/model.ts';
import type { Extension } from '../model/physics.ts';
import { contactExtensions } from '../physics/contact/contact.ts';
import { jointExtensions } from '../physics/joints/joints.ts';
import { waterLimits } from '../physics/water/limits.ts';

/** Everything that a problem holds beside its continua. Conversion adds bodies, so the joints come first. */
export async function createExtensions(model: Model): Promise<Extension[]> {
  return [...(await jointExtensions(model)), ...(await contactExtensions(model)), waterLimits(model)];
}
