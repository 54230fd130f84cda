format: 1
title: Ten modes of a clamped cube
reference: The mesh of calculix.js beside this file. With n = 25 there are 50,700 free unknowns.
model: 3d
strain: small
parameters: { n: 25 }
materials:
  solid: { model: elastic, E: 1000, nu: 0.3, density: 1 }
bodies:
  cube:
    method: fem
    material: solid
    shape: { box: [[0, 0, 0], [1, 1, 1]] }
    element: hex8
    divisions: [n, n, n]
stages:
  - name: modes
    type: vibration
    modes: 10
    conditions:
      base: { where: { z: 0 }, displacement: { x: 0, y: 0, z: 0 } }
output: { fields: false }
