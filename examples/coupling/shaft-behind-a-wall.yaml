format: 1
title: Shaft dug in two lifts through material points, behind a concrete wall of elements
reference: >-
  Lame's thick cylinder, for the wall and the ground round it, at half the depth and far from both ends.
  Digging takes K0 times the weight above, 396 kPa, off the inside of the wall. The ground stays elastic and is fixed at
  a radius of 60. The wall stands from the start, with the weight and K0 of the ground. Units are kN, m, s, tonne.
# Warns "too thin for the grid": no points are left inside the wall when its load is read.
model: axisymmetric
strain: small
parameters: { h: 1 }
grid:
  cell: [8 * h, 3 * h]
  refine: { where: { x: [3, 9] }, cell: [0.6 * h, 3 * h] }
materials:
  marl: { model: mohr-coulomb, E: 1.5e+6, nu: 0.25, cohesion: 200, friction: 30, density: 2.2, K0: 0.6 }
  concrete: { model: elastic, E: 2.5e+7, nu: 0, density: 2.2, K0: 0.6 }
bodies:
  ground: { material: marl, shape: { box: [[5.5, -60], [60, 0]] } }
  upper: { material: marl, shape: { box: [[0, -20], [5, 0]] } }
  lower: { material: marl, shape: { box: [[0, -60], [5, -20]] } }
  wall:
    method: fem
    material: concrete
    shape: { box: [[5, -60], [5.5, 0]] }
    element: quad8
    divisions: [1, 25]
interactions:
  behind: { bond: [wall, ground] }
  before-upper: { bond: [wall, upper] }
  before-lower: { bond: [wall, lower] }
stages:
  - name: at-rest
    type: geostatic
    conditions:
      weight: { gravity: { y: -10 } }
      base: { where: { y: -60 }, displacement: { y: 0 } }
      far: { where: { x: 60 }, displacement: { x: 0 } }
  - { name: first-lift, deactivate: [upper] }
  - { name: second-lift, deactivate: [lower] }
probes:
  wall-move: { field: displacement.x, at: [5, -30], body: wall }
  hoop: { field: stress.zz, at: [5.25, -30] }
  ground-move: { field: displacement.x, at: [7, -30] }
  ground-stress: { field: stress.xx, at: [7, -30] }
expect:
  - { probe: hoop, stage: at-rest, value: -396, within: 1% }
  - { probe: wall-move, value: -0.0005516, within: 2% }
  - { probe: hoop, value: -3007.6, within: 2% }
  - { probe: ground-move, value: -0.0004272, within: 2% }
  - { probe: ground-stress, value: -319.7, within: 2% }
