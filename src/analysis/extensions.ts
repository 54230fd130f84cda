import { contactExtensions } from './contact/extensions.ts';
import type { Extension } from './extension.ts';
import { jointExtensions } from './joints/extensions.ts';
import type { Model } from './model.ts';
import { waterLimits } from './stages/water-limits.ts';

/** Everything that a problem holds beside its continua. Conversion adds bodies, so the joints come first. */
export async function createExtensions(model: Model): Promise<Extension[]> {
  return [...(await jointExtensions(model)), ...(await contactExtensions(model)), waterLimits(model)];
}
