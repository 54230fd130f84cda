format: 1
title: A strip footing pushed into undrained clay by its own width
reference: >-
  A rough strip on weightless Tresca soil carries q / c = 2 + pi at the surface (Prandtl 1921), and tends to 2 + 2 pi
  at the bottom of a deep trench (Meyerhof 1951).
  Half of a 1 m strip is modelled.
# Units: kN, m, s, tonne.
# Warns "has too few cells for the plastic flow": only bounds are checked, and docs/large-deformation.md extrapolates.
# Warns "into the ghost penalty": it takes under 3%, which is small beside the gap between the bounds.
model: plane-strain
parameters: { h: 0.0625, c: 10 }
grid:
  cell: 6 * h
  refine: { where: { x: [0.25, 0.875], y: [-1.125, 0] }, cell: h }
materials:
  clay: { model: mohr-coulomb, E: 200 * c, nu: 0.49, cohesion: c, friction: 0 }
bodies:
  ground:
    material: clay
    shape: { box: [[0, -3], [3.5, 0]] }
    points: 2
stages:
  - name: push
    steps: 40
    conditions:
      symmetry: { where: { x: 0 }, displacement: { x: 0 } }
      side: { where: { x: 3.5 }, displacement: { x: 0 } }
      base: { where: { y: -3 }, displacement: { x: 0, y: 0 } }
      footing: { where: { y: 0, x: [0, 0.5] }, displacement: { x: 0, y: -1 } }
probes:
  bearing-factor: { field: reaction.y, condition: footing, scale: -2 / c }
  settlement: { field: displacement.y, at: [0, 0], scale: -1 }
  volume: { field: volume }
expect:
  - { probe: bearing-factor, above: 2 + pi }
  - { probe: bearing-factor, take: max, below: 2 + 2 * pi }
  - { probe: volume, value: 10.5, within: 0.2% }
