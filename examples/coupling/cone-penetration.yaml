format: 1
title: A smooth cone pushed ten diameters into undrained clay
reference: >-
  Lu, Randolph, Hu and Bugarski (2004), by large-deformation finite elements: a smooth 60 degree cone in Tresca clay under
  an isotropic stress has the factor 3.4 + 1.6 ln(G / su), which is 10.8 here. The strain paths of Teh and Houlsby (1991) give 9.7.
  Both figures are quoted as commonly given, and have not been checked against the papers.
  The factor must stay near the former throughout the last diameter. Long steps overestimate it, so the last ones are short.
  A thin needle ahead of the cone holds open the hole that it enters. Points take the flow, and elements the ground beyond.
# Warns "has too few cells for the plastic flow": that is a rough guess at the error, and the factor is checked only to 15%.
# Warns "into the ghost penalty": it takes about 8%, which that tolerance allows for.
# Warns "more than half a cell in a step": only the short steps of the last stage are read.
model: axisymmetric
parameters: { h: 1 / 6, Ir: 100, su: 1, r: 0.5, pilot: 0.025 }
grid:
  cell: 1
  refine: { where: { x: [0, 0.66], y: [-10, -6] }, cell: h }
materials:
  clay: { model: mohr-coulomb, G: Ir * su, nu: 0.49, cohesion: su, friction: 0 }
bodies:
  core:
    material: clay
    points: 2
    shape: { box: [[pilot, -14], [1.3, 0]] }
  ground:
    method: fem
    material: clay
    shape: { box: [[1.3, -14], [12, 0]] }
    element: quad4
    divisions: [7, 28]
    grading: [10, 1]
  cone:
    method: rigid
    shape: { polygon: [[0, -15], [pilot, -15], [pilot, 0], [r, (r - pilot) * sqrt(3)], [r, 12], [0, 12]] }
interactions:
  seam: { bond: [core, ground] }
  skin: { contact: [cone, core] }
stages:
  - name: push
    steps: 40
    conditions:
      base: { where: { y: -14 }, displacement: { y: 0 } }
      drive: { body: cone, displacement: { y: -8 } }
  - name: measure
    steps: 40
    conditions:
      drive: { body: cone, displacement: { y: -2 } }
probes:
  cone-factor: { field: reaction.y, interaction: skin, scale: 1 / (pi * (r^2 - pilot^2) * su) }
expect:
  - { probe: cone-factor, take: min, time: [0.5, 1], value: 3.4 + 1.6 * log(Ir), within: 15% }
  - { probe: cone-factor, take: max, time: [0.5, 1], value: 3.4 + 1.6 * log(Ir), within: 15% }
