// Whole processes beside FEniCSx, with the fastest of the solvers in fenicsx/common.py for each problem.
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { hasFastBlas } from './blas.js';
import { fastest, stillpoint, timed } from './process.js';
import { count, peerEnvironment, ratio, requireEqual, root, seconds, table } from './report.js';

const FOLDER = join(root, 'bench', 'fenicsx');
const INSTALL =
  'micromamba create -y -p DIR -c conda-forge fenics-dolfinx "libblas=*=*openblas" "liblapack=*=*openblas"';

/** The probes are in the order of the numbers on a script's last line. */
const PROBLEMS = [
  { name: 'cook2d', solver: 'lagged', probes: ['corner', 'middle'] },
  { name: 'block3d', solver: 'block', probes: ['ux', 'uy', 'uz'] },
];

/** FENICSX names the folder of a conda-forge environment. */
export function againstFenicsx() {
  const prefix = resolve(process.env.FENICSX ?? '');
  const [python, petsc] = [join(prefix, 'bin', 'python'), join(prefix, 'lib', 'libpetsc.so')];
  if (!process.env.FENICSX || !existsSync(petsc))
    return console.log(`\nFEniCSx is missing. Set FENICSX to DIR, after: ${INSTALL}`);
  if (!hasFastBlas('FEniCSx', petsc, `Run: ${INSTALL}`)) return;
  const env = {
    ...peerEnvironment(1),
    PATH: join(prefix, 'bin') + delimiter + process.env.PATH,
    OMPI_MCA_btl: 'self',
    OMPI_MCA_pml: 'ob1',
    PYTHONDONTWRITEBYTECODE: 1,
  };
  const row = table('Whole processes against FEniCSx, on one thread', [
    'Problem',
    'Unknowns',
    'FEniCSx',
    'Stillpoint',
    'Times faster',
    'By processor time',
  ]);
  for (const { name, solver, probes } of PROBLEMS) {
    const fenicsx = (...size) => timed(python, [`${name}.py`, solver, ...size], { cwd: FOLDER, env });
    // A tiny mesh fills its cache of compiled forms, so that compiling is not timed.
    fenicsx(4);
    const [theirs, ours] = [fastest(() => fenicsx()), stillpoint(join(FOLDER, `${name}.yaml`), 1)];
    const answers = theirs.stdout
      .trim()
      .split('\n')
      .at(-1)
      .match(/-?[\d.]+/g);
    probes.forEach((probe, i) => requireEqual(ours.probes[probe], Number(answers[i]), 1e-6, 'FEniCSx'));
    row(
      name,
      count(ours.unknowns),
      seconds(theirs.time),
      seconds(ours.time),
      ratio(theirs.time, ours.time),
      ratio(theirs.cpu, ours.cpu),
    );
  }
}
