format: 1
title: A smooth square footing pushed into undrained clay
reference: >-
  Shield and Drucker (1953) bound the bearing factor of a smooth square punch on Tresca soil between 2 + pi and 5.71.
  A quadratic spline carries the footing's motion up to 1.5 cells beyond its edge, which widens it by up to that much.
  A quarter of a 2 m footing is modelled, and pushed in by a twentieth of its width.
# Units: kN, m, s, tonne.
# Warns "into the ghost penalty": it takes about 4%, which is small beside the gap between the bounds.
# Warns "has too few cells for the plastic flow": the bounds allow for it, and docs/large-deformation.md extrapolates.
model: 3d
parameters: { h: 0.125, c: 10 }
grid:
  cell: 6 * h
  refine: { where: { x: [0.875, 1.125], y: [0.875, 1.125], z: [-0.125, 0] }, cell: h }
materials:
  clay: { model: mohr-coulomb, E: 300 * c, nu: 0.49, cohesion: c, friction: 0 }
bodies:
  ground:
    material: clay
    shape: { box: [[0, 0, -1.5], [2.5, 2.5, 0]] }
    points: 2
stages:
  - name: push
    steps: 3
    conditions:
      symmetry-x: { where: { x: 0 }, displacement: { x: 0 } }
      symmetry-y: { where: { y: 0 }, displacement: { y: 0 } }
      side-x: { where: { x: 2.5 }, displacement: { x: 0 } }
      side-y: { where: { y: 2.5 }, displacement: { y: 0 } }
      base: { where: { z: -1.5 }, displacement: { z: 0 } }
      footing: { where: { z: 0, x: [0, 1], y: [0, 1] }, displacement: { z: -0.1 } }
probes:
  bearing-factor: { field: reaction.z, condition: footing, scale: -1 / c }
expect:
  - { probe: bearing-factor, above: 2 + pi }
  - { probe: bearing-factor, below: 5.71 * (1 + 1.5 * h)^2 }
