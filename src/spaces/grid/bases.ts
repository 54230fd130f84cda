import type { BasisName } from '../../problem/types.ts';
import { cpdi2, gimp, type Domain } from './domains.ts';

export const BASES: Record<BasisName, { degree: number; domain?: Domain }> = {
  linear: { degree: 1 },
  bspline2: { degree: 2 },
  bspline3: { degree: 3 },
  bspline4: { degree: 4 },
  gimp: { degree: 1, domain: gimp },
  cpdi2: { degree: 1, domain: cpdi2 },
};
