format: 1
title: Collapse of a column of dry sand
reference: >-
  Plane columns as high as they are long, released on a rough floor, run out by 1.2 to 1.6 times their height in the
  experiments of Lube et al. (2005) and Lajeunesse et al. (2005).
  As in the experiments, scattered grains do not count: the front is that of the triangle with the deposit's centroid.
# Units: N, m, s, kg.
# Warns "in volume by coming apart": it gains about 6%, and the experiments are matched only to 15%.
# Warns "into the ghost penalty": it takes about 2%, far less than that tolerance.
model: plane-strain
parameters: { h: 0.0125, L: 0.1, H: 0.1, phi: 30 }
grid: { cell: h, min: [0, 0], max: [1, 1] }
materials:
  sand: { model: mohr-coulomb, E: 50000, nu: 0.3, cohesion: 0, friction: phi, density: 1600, K0: 0.5 }
bodies:
  column: { material: sand, shape: { box: [[0, 0], [L, H]] }, points: 2 }
stages:
  - name: at-rest
    type: geostatic
    conditions:
      weight: { gravity: { y: -9.81 } }
      back: { where: { wall: x-min }, displacement: { x: 0 } }
      floor: { where: { wall: y-min }, displacement: { x: 0, y: 0 } }
      gate: { where: { x: L }, displacement: { x: 0 } }
  - name: collapse
    type: dynamic
    duration: 0.45
    steps: 225
    generalized-alpha: { spectral-radius: 0.3 }
    remove: [gate]
probes:
  front: { field: position.x, reduce: mean, scale: 3 }
  furthest-grain: { field: position.x, reduce: max }
  height: { field: position.y, reduce: max }
  kinetic: { field: energy.kinetic }
  mass: { field: mass }
expect:
  - { probe: front, value: L + 1.4 * H, within: 15% }
  - { probe: height, value: 2 * L * H / (L + 1.4 * H), within: 15% }
  - { probe: mass, value: 1600 * L * H, within: 1.0e-9 }
